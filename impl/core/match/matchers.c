#include "core/match/matchers.h"

#include <string.h>

#include "core/match/alternatives.h"
#include "core/match/bitstream/matcher.h"
#include "core/match/exact.h"
#include "core/match/hyperscan/matcher.h"
#include "core/match/pcre2/matcher.h"
#include "core/match/relay.h"
#include "core/match/strings/matcher.h"

// Of those that suit a pattern, a later row is tried first.
static const text_matcher *const matchers[] = {&bitstream_text_matcher, &hyperscan_text_matcher,
                                               &pcre2_text_matcher, &strings_text_matcher};

const char *text_matcher_name(size_t index) {
    return index < COUNT_OF(matchers) ? matchers[index]->name : NULL;
}

// Hyperscan takes milliseconds to compile each regex of a list, and bit streams search most files sooner.
static line_matcher *before_hyperscan(const regex *pattern, bool invert, cpu_isa isa) {
    // A unit of work takes about 0.3 ns, so these two are 3 ms and 0.6 ns.
    enum { WORK_A_REGEX = 10000000, WORK_A_BYTE = 2 };
    const regex_node *list = long_alternation(pattern);
    uint64_t regexes = 0;
    for (size_t index = 0; index < list->child_count; index++) {
        regexes += !list->children[index]->is_plain;
    }
    line_matcher *first = regexes && list->child_count <= MOST_REGEXES_ON_TRIAL
                              ? bitstream_text_matcher.create(pattern, invert, isa, &(cz_error){0})
                              : NULL;
    return first ? relay_new(first, (relay_successor){&hyperscan_text_matcher, regexes * WORK_A_REGEX,
                                                      WORK_A_BYTE, pattern, invert, isa})
                 : NULL;
}

line_matcher *text_matcher_new(const char *name, const regex *pattern, bool invert, cpu_isa isa,
                               cz_error *error) {
    for (size_t index = COUNT_OF(matchers); index--;) {
        const text_matcher *kind = matchers[index];
        if (name ? strcmp(name, kind->name) == 0 : kind->suits && kind->suits(pattern)) {
            line_matcher *matcher =
                !name && kind == &hyperscan_text_matcher ? before_hyperscan(pattern, invert, isa) : NULL;
            matcher = matcher ? matcher : kind->create(pattern, invert, isa, error);
            if (matcher || name) {
                return matcher;
            }
        }
    }
    return exact_matcher_new(pattern, invert, isa, error);
}
