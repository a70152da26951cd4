// Re-Pair (Larsson and Moffat): replaces a most frequent pair by a new symbol until no pair repeats.
#pragma once

#include "core/base/buffer.h"
#include "core/format/pack.h"

// What it takes at most, beside a few megabytes.
enum { REPAIR_BYTES_PER_BYTE = 16 };

// `sequence` holds the text, a uint32_t for each byte, and is left with the top sequence. `rules` receives a
// grammar_rule for each symbol from TERMINALS on. Time is linear in the text.
bool replace_pairs(buffer *sequence, buffer *rules, const pack_options *options, cz_error *error);
