// The thesis's "Unix Pipe" (5.1): the system's decompressor, as a child process, into a line matcher.
#pragma once

#include "core/pipeline/engine.h"

extern const search_engine pipe_engine;
