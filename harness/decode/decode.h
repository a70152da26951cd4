// Decoding without searching: the bounds that searches are measured against.
#pragma once

#include "core/base/error.h"

// `argv` begins with the command's name.
bool decode_run(int argc, char **argv, cz_error *error);
