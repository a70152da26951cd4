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

static bool find_bare(const char *name, char_set *set) {
    return find(PROPERTY_BINARY, name, set) || find(PROPERTY_CATEGORY, name, set) ||
           find(PROPERTY_SCRIPT, name, set) || find(PROPERTY_POSIX, name, set);
}

static bool is_one_of(const char *name, const char *a, const char *b) {
    return strcmp(name, a) == 0 || strcmp(name, b) == 0;
}

static bool find_value(const char *name, const char *value, char_set *set, bool *negated) {
    static const struct {
        char alias[4], name[20];
        property_kind kind;
    } enumerated[] = {
        {"gc", "generalcategory", PROPERTY_CATEGORY},
        {"sc", "script", PROPERTY_SCRIPT},
        {"scx", "scriptextensions", PROPERTY_SCRIPT_EXTENSIONS},
        {"blk", "block", PROPERTY_BLOCK},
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

bool unicode_property(const char *text, size_t length, char_set *set, bool *negated) {
    *negated = length && text[0] == '^';
    const size_t start = *negated;
    size_t end = start;
    while (end < length && text[end] != '=' && text[end] != ':') {
        end++;
    }
    char name[UNICODE_NAME_SIZE] = "", value[UNICODE_NAME_SIZE] = "";
    if (end == length) {
        return unicode_loose_name(text + start, end - start, name) &&
               (find_bare(name, set) || (strncmp(name, "is", 2) == 0 && find_bare(name + 2, set)) ||
                (strncmp(name, "in", 2) == 0 && find(PROPERTY_BLOCK, name + 2, set)));
    }
    const bool unequal = end > start && text[end - 1] == '!';
    *negated ^= unequal;
    return unicode_loose_name(text + start, end - start - unequal, name) &&
           unicode_loose_name(text + end + 1, length - end - 1, value) &&
           find_value(name, value, set, negated);
}

bool unicode_posix_class(const char *text, size_t length, char_set *set) {
    char name[UNICODE_NAME_SIZE];
    return unicode_loose_name(text, length, name) && strlen(name) == length &&
           memcmp(name, text, length) == 0 && find(PROPERTY_POSIX, name, set);
}

char_set unicode_word(void) {
    return known(PROPERTY_POSIX, "word");
}

char_set unicode_digit(void) {
    return known(PROPERTY_CATEGORY, "nd");
}

char_set unicode_space(void) {
    return known(PROPERTY_POSIX, "space");
}

char_set unicode_blank(void) {
    return known(PROPERTY_POSIX, "blank");
}

// The index of the first link at or after `character`.
static size_t seek_link(uint32_t character) {
    size_t low = 0, high = unicode_case_link_count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (unicode_case_links[middle].character < character) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

char_set unicode_close_over_case(arena *owner, char_set set, bool ascii_only) {
    const uint32_t highest = ascii_only ? 0x7F : UINT32_MAX;
    char_set_builder added = {0};
    for (size_t index = 0; index < set.count; index++) {
        const char_range range = set.ranges[index];
        for (size_t link = seek_link(range.first); link < unicode_case_link_count; link++) {
            const uint32_t member = unicode_case_links[link].character;
            if (member > range.last || member > highest) {
                break;
            }
            // The walk may stop at the next member, whose own walk goes on from there.
            for (uint32_t other = unicode_case_links[link].next; other > highest || !char_set_has(set, other);
                 other = unicode_case_links[seek_link(other)].next) {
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
