// An estimate of a program's cost, for choosing between routes.
#pragma once

#include "core/bitstream/program.h"

// In stream operations a strip. Steps after a rare run count only as often as a strip is likely to have it.
double program_work(const stream_program *program);
