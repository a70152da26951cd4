// The matcher of the thesis's ICGrep column: marker streams over strips, in constant memory.
#pragma once

#include "core/bitstream/program.h"
#include "core/match/text_matcher.h"

// See program_new for `tree` and for the errors.
line_matcher *bitstream_matcher_new(const regex *pattern, const regex_node *tree,
                                    const symbol_alphabet *alphabet, bool invert, cpu_isa isa,
                                    cz_error *error);
// The same for the whole pattern, on the text.
line_matcher *bitstream_matcher_on_text(const regex *pattern, class_strategy strategy, bool invert,
                                        cpu_isa isa, cz_error *error);
// Replaces each of the last `count` symbols that a scanner was fed: at most 3, and none an LF.
void bitstream_scanner_overwrite(void *scanner, size_t count, uint8_t symbol);

extern const text_matcher bitstream_text_matcher;
