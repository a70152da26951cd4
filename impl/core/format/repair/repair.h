// Re-Pair's .rp files, as zearch reads them. docs/formats.md describes the format.
#pragma once

#include "core/format/grammar/grammar.h"
#include "core/format/source.h"

// Symbol 256 is not used.
enum { REPAIR_HEADER_SIZE = 12, REPAIR_FIRST_RULE = 257 };

// Whether the header's three numbers fit each other, and the size of a regular file.
bool repair_header_fits(const input *from, const uint8_t *header);

grammar_reader *repair_grammar_new(input *from);
chunk_source *repair_source_new(input *from, const source_options *options);
