#include "tests/support/unicode_version.h"

#include <stdlib.h>
#include <string.h>
#include <unicode/uchar.h>
#include <unicode/utf8.h>

#include "core/regex/unicode/unicode.h"
#include "tests/support/oracle.h"

bool same_unicode_as_icu(void) {
    UVersionInfo ours, theirs;
    u_versionFromString(ours, unicode_version());
    u_getUnicodeVersion(theirs);
    return memcmp(ours, theirs, 2) == 0;
}

USet *differences_from_icu(char_set set, const char *icu_pattern) {
    USet *differences = oracle_icu_set(icu_pattern), *ours = uset_openEmpty();
    for (size_t index = 0; index < set.count; index++) {
        uset_addRange(ours, (UChar32)set.ranges[index].first, (UChar32)set.ranges[index].last);
    }
    uset_complementAll(differences, ours);
    uset_close(ours);
    return differences;
}

static USet *differences_in(const char *name, const char *icu_pattern) {
    char_set set;
    bool negated;
    if (!unicode_property(name, strlen(name), UNICODE_STANDARD, &set, &negated) || negated) {
        abort();
    }
    return differences_from_icu(set, icu_pattern);
}

USet *characters_of_one_version(void) {
    return same_unicode_as_icu() ? uset_openEmpty() : differences_in("Cn", "[\\p{Cn}]");
}

static void add_other_cases(USet *disputed) {
    USet *cased = oracle_icu_set("[\\p{Cased}]");
    for (int32_t index = 0; index < uset_size(cased); index++) {
        const UChar32 character = uset_charAt(cased, index),
                      folded = u_foldCase(character, U_FOLD_CASE_DEFAULT);
        arena memory = {0};
        const char_set cases = unicode_close_over_case(
            &memory, char_set_range(&memory, (uint32_t)character, (uint32_t)character), UNICODE_STANDARD,
            false);
        bool same = char_set_has(cases, (uint32_t)folded);
        for (size_t range = 0; range < cases.count; range++) {
            for (uint32_t other = cases.ranges[range].first; other <= cases.ranges[range].last; other++) {
                same = same && u_foldCase((UChar32)other, U_FOLD_CASE_DEFAULT) == folded;
            }
        }
        if (!same) {
            uset_add(disputed, character);
        }
        arena_free(&memory);
    }
    uset_close(cased);
    oracle_close_over_case(disputed, false);
}

// tests/unit/regex_unicode.c checks that these are no more than a new version explains.
static USet *find_disputed(void) {
    USet *disputed = characters_of_one_version();
    for (const named_class *named = named_classes; named->text; named++) {
        if (named->property) {
            USet *differences = differences_in(named->property, named->icu);
            uset_addAll(disputed, differences);
            uset_close(differences);
        }
    }
    add_other_cases(disputed);
    return disputed;
}

void remove_disputed_characters(uint8_t *text, size_t length) {
    static const USet *disputed;
    if (same_unicode_as_icu()) {
        return;
    }
    disputed = disputed ? disputed : find_disputed();
    for (size_t start = 0, end; start < length; start = end) {
        UChar32 character;
        end = start;
        U8_NEXT(text, end, length, character);
        if (character >= 0 && uset_contains(disputed, character)) {
            memset(text + start, 'a', end - start);
        }
    }
}
