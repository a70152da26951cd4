#include "harness/corpus/draw.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/input.h"
#include "core/base/utf8.h"
#include "harness/corpus/generate.h"

enum { MOST_TRIES = 10000, WINDOW_SIZE = 125000, WINDOWS_IN_100_MB = 800 };

static bool is_printable(const uint8_t *bytes, size_t length) {
    for (size_t place = 0; place < length;) {
        uint32_t character;
        const uint32_t size = utf8_decode(bytes + place, length - place, &character);
        if (!size || (character < ' ' && character != '\t') || character == 0xFEFF) {
            return false;
        }
        place += size;
    }
    return true;
}

// A string is common once it has occurred more than recipe->at_most times for each 100 MB that is begun. The
// reading starts at `origin` and wraps around, because a string is likeliest to come again near its own
// place.
static bool judge_string(const input *from, const uint8_t *string, const string_draw *recipe, uint64_t origin,
                         bool *is_common, cz_error *error) {
    const size_t length = recipe->length;
    const uint64_t windows = (from->size + WINDOW_SIZE - 1) / WINDOW_SIZE;
    uint8_t *window = memory_new_uncleared(WINDOW_SIZE + length);
    bool ok = true;
    *is_common = false;
    for (uint64_t done = 0, count = 0; ok && done < windows && !*is_common; done++) {
        const uint64_t offset = (origin / WINDOW_SIZE + done) % windows * WINDOW_SIZE;
        size_t size;
        ok = input_read_at(from, offset, window, WINDOW_SIZE + length - 1, &size, error);
        for (const uint8_t *at = window;
             ok && (at = memmem(at, size - (size_t)(at - window), string, length)); at++) {
            count++;
        }
        *is_common = count > recipe->at_most * (done / WINDOWS_IN_100_MB + 1);
    }
    free(window);
    return ok;
}

static bool draw_one(const input *from, const corpus *text, const string_draw *recipe, uint64_t *state,
                     uint8_t *to, cz_error *error) {
    const uint32_t length = recipe->length;
    bool is_common = false;
    for (uint32_t tries = 0; tries < MOST_TRIES; tries++) {
        const uint64_t high = draw_below(state, UINT32_MAX);
        const uint64_t offset = (high << 32 | draw_below(state, UINT32_MAX)) % text->bytes;
        size_t count;
        if (!input_read_at(from, offset, to, length, &count, error)) {
            return false;
        }
        if (count < length || !is_printable(to, length)) {
            continue;
        }
        if (recipe->at_most && !judge_string(from, to, recipe, offset, &is_common, error)) {
            return false;
        }
        if (!is_common) {
            return true;
        }
    }
    if (is_common) {
        return error_set(error, ERROR_USAGE,
                         "corpus '%s' has too few strings of %u bytes that occur at most %u times",
                         text->name, length, recipe->at_most);
    }
    return error_set(error, ERROR_USAGE,
                     "corpus '%s' has too few lines with %u bytes of printable UTF-8 to draw a string from",
                     text->name, length);
}

static const char *as_alternation(arena *owner, const char *strings) {
    char *joined = arena_new(owner, 2 * strlen(strings) + 1, 1), *to = joined;
    for (const char *at = strings; *at; at++) {
        if (strchr("\\.+*?()|[]{}^$", *at)) {
            *to++ = '\\';
        }
        *to++ = (char)(*at == '\n' ? '|' : *at);
    }
    return joined;
}

const char *draw_strings(arena *owner, const corpus *text, const string_draw *recipe, cz_error *error) {
    input from;
    if (!input_open(&from, text->path, error)) {
        return NULL;
    }
    const size_t stride = (size_t)recipe->length + 1;
    uint8_t *strings = arena_new(owner, recipe->strings, stride);
    uint64_t state = recipe->seed;
    bool ok = true;
    for (size_t index = 0; ok && index < recipe->strings; index++) {
        ok = draw_one(&from, text, recipe, &state, strings + index * stride, error);
        strings[index * stride + recipe->length] = index + 1 < recipe->strings ? '\n' : '\0';
    }
    input_close(&from);
    return !ok                   ? NULL
           : recipe->alternation ? as_alternation(owner, (const char *)strings)
                                 : (const char *)strings;
}
