// Search strings drawn at random from a corpus.
#pragma once

#include "harness/corpus/corpus.h"
#include "harness/plan/regexset.h"

// The strings, separated by LF or as a regex; or NULL. Each is valid UTF-8 without control characters other
// than tab. The same text and recipe give the same strings on every machine.
const char *draw_strings(arena *owner, const corpus *text, const string_draw *recipe, cz_error *error);
