#include "core/match/matchers.h"

#include <string.h>

#include "core/match/bitstream/matcher.h"
#include "core/match/exact.h"
#include "core/match/hyperscan/matcher.h"
#include "core/match/pcre2/matcher.h"
#include "core/match/strings/matcher.h"

// Of those that suit a pattern, a later row is tried first.
static const text_matcher *const matchers[] = {&bitstream_text_matcher, &hyperscan_text_matcher,
                                               &pcre2_text_matcher, &strings_text_matcher};

const char *text_matcher_name(size_t index) {
    return index < COUNT_OF(matchers) ? matchers[index]->name : NULL;
}

line_matcher *text_matcher_new(const char *name, const regex *pattern, bool invert, cpu_isa isa,
                               cz_error *error) {
    for (size_t index = COUNT_OF(matchers); index--;) {
        const text_matcher *kind = matchers[index];
        if (name ? strcmp(name, kind->name) == 0 : kind->suits && kind->suits(pattern)) {
            line_matcher *matcher = kind->create(pattern, invert, isa, error);
            if (matcher || name) {
                return matcher;
            }
        }
    }
    return exact_matcher_new(pattern, invert, isa, error);
}
