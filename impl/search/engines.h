// The engine table.
#pragma once

#include "core/pipeline/engine.h"
#include "search/options.h"

// Returns NULL past its end.
const search_engine *engine_at(size_t index);
// Returns NULL for an unknown name.
const search_engine *engine_named(const char *name);

// Checks the names in `options`, and that the engine, if one is named, takes the other choices.
bool engine_check_options(const search_options *options, cz_error *error);
// Whether the engine reads the format and takes the choices in `options`.
bool engine_fits(const search_engine *engine, format_kind format, const search_options *options);
// The named engine if it fits, or without a name the first that does. Otherwise NULL.
const search_engine *engine_for(format_kind format, const search_options *options);
