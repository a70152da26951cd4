// Horspool's Boyer-Moore: shift by the window's last byte.
#include "core/base/bits.h"
#include "lzgrep/string_matcher.h"

typedef struct {
    uint32_t shift[256];
    bool ends_string[256];
} tables;

static void *build(const search_strings *strings) {
    const size_t m = strings->shortest;
    tables *self = memory_new(1, sizeof *self), folded = {0};
    for (size_t i = 0; i < m; i++) {
        for (size_t index = 0; index < strings->set.count; index++) {
            const uint8_t byte = string_window(&strings->set.items[index], m)[i];
            folded.ends_string[byte] |= i == m - 1;
            folded.shift[byte] = i < m - 1 ? (uint32_t)(m - 1 - i) : folded.shift[byte];
        }
    }
    for (uint32_t byte = 0; byte < 256; byte++) {
        const uint8_t same = strings->fold[byte];
        self->shift[byte] = folded.shift[same] ? folded.shift[same] : (uint32_t)m;
        self->ends_string[byte] = folded.ends_string[same];
    }
    return self;
}

static size_t find(const void *any_tables, const search_strings *strings, const uint8_t *text,
                   size_t length) {
    const tables *self = any_tables;
    for (size_t last = strings->shortest - 1; last < length; last += self->shift[text[last]]) {
        if (RARELY(self->ends_string[text[last]]) && strings_end_at(strings, text + last + 1, last + 1)) {
            return last;
        }
    }
    return length;
}

const string_algorithm horspool = {build, find};
