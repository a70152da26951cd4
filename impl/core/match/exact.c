#include "core/match/exact.h"

#include "core/match/bitstream/matcher.h"
#include "core/match/dfa/matcher.h"
#include "core/match/pcre2/matcher.h"

line_matcher *exact_matcher_new(const regex *pattern, bool invert, cpu_isa isa, cz_error *error) {
    line_matcher *matcher = bitstream_text_matcher.create(pattern, invert, isa, error);
    return matcher ? matcher
                   : (pattern->regular ? dfa_matcher_new : pcre2_text_matcher.create)(pattern, invert, isa,
                                                                                      error);
}
