#include "harness/corpus/word_list.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/input.h"
#include "core/base/intern.h"
#include "harness/corpus/generate.h"

enum { SHORTEST_WORD = 4, LONGEST_WORD = 24, SAMPLE_SIZE = 256, TRIES = 4 };

typedef struct {
    char text[LONGEST_WORD + 1];
} word;

typedef struct {
    input from;
    uint64_t state;
    intern_table known; // of word
} drawer;

static bool is_member(uint8_t byte, bool of_address) {
    return (byte >= '0' && byte <= '9') ||
           (of_address ? byte == '.' : (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
}

// The first whole word or address after a random place. It is empty if there is none nearby.
static bool draw_word(drawer *self, bool is_address, word *found, cz_error *error) {
    const uint64_t high = draw_below(&self->state, UINT32_MAX);
    const uint64_t offset = (high << 32 | draw_below(&self->state, UINT32_MAX)) % self->from.size;
    uint8_t sample[SAMPLE_SIZE];
    size_t count;
    *found = (word){0};
    if (!input_read_at(&self->from, offset, sample, sizeof sample, &count, error)) {
        return false;
    }
    for (size_t start = 0, end = 0, dots = 0; end < count && !found->text[0]; end++) {
        if (is_member(sample[end], is_address)) {
            dots += sample[end] == '.';
            continue;
        }
        if (start && end - start >= SHORTEST_WORD && end - start <= LONGEST_WORD &&
            dots == (is_address ? 3 : 0)) {
            memcpy(found->text, sample + start, end - start);
        }
        start = end + 1;
        dots = 0;
    }
    return true;
}

// An address is made up. A word keeps its start, and ends in three random letters.
static void alter(uint64_t *state, bool is_address, word *changed) {
    const word old = *changed;
    const uint32_t number = draw_below(state, UINT32_MAX);
    *changed = (word){0};
    if (is_address) {
        snprintf(changed->text, sizeof changed->text, "%u.%u.%u.%u", number >> 24, number >> 16 & 255,
                 number >> 8 & 255, number & 255);
    } else {
        snprintf(changed->text, sizeof changed->text, "%.*s%c%c%c", (int)max_size(strlen(old.text), 2) - 2,
                 old.text, (char)('a' + number % 26), (char)('a' + number / 26 % 26),
                 (char)('a' + number / 676 % 26));
    }
}

// When the corpus seems to have no more new words, altered ones fill the list.
static bool draw_new_word(drawer *self, const list_recipe *recipe, word *found, cz_error *error) {
    const bool is_address = recipe->kind == LIST_ADDRESSES;
    const uint32_t known = self->known.count;
    for (uint32_t tries = 0; self->known.count == known; tries++) {
        if (tries < TRIES && !draw_word(self, is_address, found, error)) {
            return false;
        }
        if (tries >= TRIES || recipe->altered) {
            alter(&self->state, is_address, found);
        }
        // A text without words gives only short ones, which run out.
        if (tries >= 8 * TRIES && !is_address) {
            *found = (word){0};
            snprintf(found->text, sizeof found->text, "w%" PRIx32, draw_below(&self->state, UINT32_MAX));
        }
        if (found->text[0]) {
            intern(&self->known, found);
        }
    }
    return true;
}

// With the longest first, tools that print the first match at a place agree with those that print the
// longest.
static int longest_first(const void *left, const void *right) {
    const size_t a = strlen(((const word *)left)->text), b = strlen(((const word *)right)->text);
    return a != b ? (a < b) - (a > b) : memcmp(left, right, sizeof(word));
}

static bool write_list(drawer *self, const list_recipe *recipe, FILE *to, cz_error *error) {
    static const char *const shapes[][2] = {
        {"", " +[a-z]{2,8}"}, {"", "[^a-z ][a-z0-9]+"}, {"[a-z0-9][ /.]", ""}, {"", "(s|ed)?.*[0-9]{3}"}};
    for (word found = {0}; self->known.count < recipe->count;) {
        if (!draw_new_word(self, recipe, &found, error)) {
            return false;
        }
    }
    word *words = self->known.items;
    qsort(words, recipe->count, sizeof *words, longest_first);
    for (uint32_t index = 0; index < recipe->count; index++) {
        const char *const *shape = shapes[index % COUNT_OF(shapes)];
        const bool is_regex = recipe->kind == LIST_REGEXES;
        fprintf(to, "%s%s%s\n", is_regex ? shape[0] : "", words[index].text, is_regex ? shape[1] : "");
    }
    return true;
}

const char *word_list_path(workspace *space, const corpus *text, const list_recipe *recipe, cz_error *error) {
    const char *path =
        text_format(&space->memory, "%s/%.16s-%d-%" PRIu32 "-%" PRIu64 "-%d.list", space->cache,
                    text->digest.hex, recipe->kind, recipe->count, recipe->seed, recipe->altered);
    if (file_exists(path)) {
        return path;
    }
    drawer self = {.state = recipe->seed << 32 ^ recipe->count, .known = {.item_size = sizeof(word)}};
    if (!input_open(&self.from, text->path, error)) {
        return NULL;
    }
    draft file;
    const bool ok = draft_open(&space->memory, path, &file, error) &&
                    draft_close(&file, write_list(&self, recipe, file.stream, error), error);
    input_close(&self.from);
    intern_free(&self.known);
    return ok ? path : NULL;
}
