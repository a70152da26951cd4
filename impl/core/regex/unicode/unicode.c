#include "core/regex/unicode/unicode.h"

#include <stdlib.h>
#include <string.h>

#include "core/regex/unicode/unicode_tables.h"

const char *unicode_version(void) {
    return unicode_data_version;
}

// `name` is in loose form.
static bool find(property_kind kind, const char *name, char_set *set) {
    unicode_name key = {.kind = kind};
    memcpy(key.name, name, strlen(name) + 1);
    const unicode_name *found =
        bsearch(&key, unicode_names, unicode_name_count, sizeof key, unicode_compare_names);
    if (found) {
        *set = (char_set){unicode_ranges + found->first_range, found->range_count};
    }
    return found != NULL;
}

static char_set known(property_kind kind, const char *name) {
    char_set set = {0};
    find(kind, name, &set);
    return set;
}

static bool find_class(const char *name, unicode_flavor flavor, char_set *set) {
    return (flavor != UNICODE_STANDARD &&
            find(flavor == UNICODE_PERL ? PROPERTY_PERL : PROPERTY_LIBC, name, set)) ||
           find(PROPERTY_POSIX, name, set);
}

static char_set known_class(const char *name, unicode_flavor flavor) {
    char_set set = {0};
    find_class(name, flavor, &set);
    return set;
}

static bool find_bare(const char *name, unicode_flavor flavor, char_set *set) {
    return find(PROPERTY_BINARY, name, set) || find(PROPERTY_CATEGORY, name, set) ||
           find(flavor == UNICODE_PERL ? PROPERTY_SCRIPT_EXTENSIONS : PROPERTY_SCRIPT, name, set) ||
           find_class(name, flavor, set);
}

static bool is_one_of(const char *name, const char *a, const char *b) {
    return strcmp(name, a) == 0 || strcmp(name, b) == 0;
}

static bool find_value(const char *name, const char *value, char_set *set, bool *negated) {
    static const struct {
        char alias[4], name[24];
        property_kind kind;
    } enumerated[] = {
        {"gc", "generalcategory", PROPERTY_CATEGORY},
        {"sc", "script", PROPERTY_SCRIPT},
        {"scx", "scriptextensions", PROPERTY_SCRIPT_EXTENSIONS},
        {"blk", "block", PROPERTY_BLOCK},
        {"gcb", "graphemeclusterbreak", PROPERTY_GRAPHEME_BREAK},
        {"wb", "wordbreak", PROPERTY_WORD_BREAK},
        {"sb", "sentencebreak", PROPERTY_SENTENCE_BREAK},
    };
    for (size_t index = 0; index < COUNT_OF(enumerated); index++) {
        if (is_one_of(name, enumerated[index].alias, enumerated[index].name)) {
            return find(enumerated[index].kind, value, set);
        }
    }
    if (is_one_of(value, "n", "no") || is_one_of(value, "f", "false")) {
        *negated = !*negated;
    } else if (!is_one_of(value, "y", "yes") && !is_one_of(value, "t", "true")) {
        return false;
    }
    return find(PROPERTY_BINARY, name, set);
}

bool unicode_property(const char *text, size_t length, unicode_flavor flavor, char_set *set, bool *negated) {
    *negated = length && text[0] == '^';
    const size_t start = *negated;
    size_t end = start;
    while (end < length && text[end] != '=' && text[end] != ':') {
        end++;
    }
    char name[UNICODE_NAME_SIZE] = "", value[UNICODE_NAME_SIZE] = "";
    if (end == length) {
        return unicode_loose_name(text + start, end - start, name) &&
               (find_bare(name, flavor, set) ||
                (strncmp(name, "is", 2) == 0 && find_bare(name + 2, flavor, set)) ||
                (strncmp(name, "in", 2) == 0 && find(PROPERTY_BLOCK, name + 2, set)));
    }
    const bool unequal = end > start && text[end - 1] == '!';
    *negated ^= unequal;
    return unicode_loose_name(text + start, end - start - unequal, name) &&
           unicode_loose_name(text + end + 1, length - end - 1, value) &&
           find_value(name, value, set, negated);
}

bool unicode_posix_class(const char *text, size_t length, unicode_flavor flavor, char_set *set) {
    char name[UNICODE_NAME_SIZE];
    return unicode_loose_name(text, length, name) && strlen(name) == length &&
           memcmp(name, text, length) == 0 && find_class(name, flavor, set);
}

char_set unicode_word(unicode_flavor flavor) {
    return known_class("word", flavor);
}

char_set unicode_digit(void) {
    return known(PROPERTY_CATEGORY, "nd");
}

char_set unicode_space(unicode_flavor flavor) {
    return known_class("space", flavor);
}

char_set unicode_blank(void) {
    return known(PROPERTY_POSIX, "blank");
}

// The index of the first link at or after `character`.
static size_t seek_link(const unicode_case_link *links, size_t count, uint32_t character) {
    size_t low = 0, high = count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (links[middle].character < character) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

char_set unicode_close_over_case(arena *owner, char_set set, unicode_flavor flavor, bool ascii_only) {
    const unicode_case_link *links = flavor == UNICODE_LIBC ? unicode_capital_links : unicode_case_links;
    const size_t count = flavor == UNICODE_LIBC ? unicode_capital_link_count : unicode_case_link_count;
    const uint32_t highest = ascii_only ? 0x7F : UINT32_MAX;
    char_set_builder added = {0};
    for (size_t index = 0; index < set.count; index++) {
        const char_range range = set.ranges[index];
        for (size_t link = seek_link(links, count, range.first); link < count; link++) {
            const uint32_t member = links[link].character;
            if (member > range.last || member > highest) {
                break;
            }
            // The walk may stop at the next member, whose own walk goes on from there.
            for (uint32_t other = links[link].next; other > highest || !char_set_has(set, other);
                 other = links[seek_link(links, count, other)].next) {
                if (other <= highest) {
                    char_set_add_range(&added, other, other);
                }
            }
        }
    }
    return char_set_union(owner, set, char_set_build(owner, &added));
}

uint32_t unicode_width(uint32_t character) {
    if (char_set_has(known(PROPERTY_CATEGORY, "mn"), character)) {
        return 0;
    }
    return char_set_has(known(PROPERTY_WIDTH, "wide"), character) ? 2 : 1;
}
