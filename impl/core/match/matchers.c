#include "core/match/matchers.h"

#include <string.h>

#include "core/match/alternatives.h"
#include "core/match/bitstream/matcher.h"
#include "core/match/exact.h"
#include "core/match/hyperscan/matcher.h"
#include "core/match/pcre2/matcher.h"
#include "core/match/race.h"
#include "core/match/strings/matcher.h"

// Of those that suit a pattern, a later row is tried first.
static const text_matcher *const matchers[] = {&bitstream_text_matcher, &hyperscan_text_matcher,
                                               &pcre2_text_matcher, &strings_text_matcher};

const char *text_matcher_name(size_t index) {
    return index < COUNT_OF(matchers) ? matchers[index]->name : NULL;
}

// Hyperscan takes milliseconds to compile each regex of a list, and bit streams search most files sooner.
static line_matcher *race_hyperscan(const regex *pattern, bool invert, cpu_isa isa) {
    enum { MOST_REGEXES = 2000, NS_A_REGEX = 3000000 };
    const regex_node *list = long_alternation(pattern);
    uint64_t regexes = 0;
    for (size_t index = 0; index < list->child_count; index++) {
        regexes += !list->children[index]->is_plain;
    }
    line_matcher *first = regexes && list->child_count <= MOST_REGEXES
                              ? bitstream_text_matcher.create(pattern, invert, isa, &(cz_error){0})
                              : NULL;
    return first ? race_new("bitstream/hyperscan", first,
                            (race_rival){&hyperscan_text_matcher, regexes * NS_A_REGEX, pattern, invert, isa})
                 : NULL;
}

line_matcher *text_matcher_new(const char *name, const regex *pattern, bool invert, cpu_isa isa,
                               cz_error *error) {
    for (size_t index = COUNT_OF(matchers); index--;) {
        const text_matcher *kind = matchers[index];
        if (name ? strcmp(name, kind->name) == 0 : kind->suits && kind->suits(pattern)) {
            line_matcher *matcher =
                !name && kind == &hyperscan_text_matcher ? race_hyperscan(pattern, invert, isa) : NULL;
            matcher = matcher ? matcher : kind->create(pattern, invert, isa, error);
            if (matcher || name) {
                return matcher;
            }
        }
    }
    return exact_matcher_new(pattern, invert, isa, error);
}
