#include "core/base/utf8.h"

#include <string.h>

#include "core/base/bits.h"

enum { WIDTH = 16, BEHIND = UTF8_MAX_LENGTH - 1 };

typedef uint8_t bytes16 __attribute__((vector_size(WIDTH), aligned(1), may_alias));
typedef uint64_t words2 __attribute__((vector_size(WIDTH)));

// Whether each of the WIDTH bytes at `at` can follow the BEHIND bytes before it.
static inline bool are_in_place(const uint8_t *at) {
    const bytes16 here = *(const bytes16 *)at, one = *(const bytes16 *)(at - 1),
                  two = *(const bytes16 *)(at - 2), three = *(const bytes16 *)(at - 3);
    const words2 high = (words2)((here | three) & 0x80);
    if (!(high[0] | high[1])) {
        return true;
    }
    const words2 misplaced =
        (words2)(((one >= 0xC0) | (two >= 0xE0) | (three >= 0xF0)) ^ ((here & 0xC0) == 0x80));
    const words2 too_long =
        (words2)(((here & 0xFE) == 0xC0) | ((one == 0xE0) & (here < 0xA0)) | ((one == 0xF0) & (here < 0x90)));
    const words2 no_character =
        (words2)((here >= 0xF5) | ((one == 0xED) & (here >= 0xA0)) | ((one == 0xF4) & (here >= 0x90)));
    const words2 faults = misplaced | too_long | no_character;
    return !(faults[0] | faults[1]);
}

// The same at either end of the text, beyond which there are zeros.
static bool are_in_place_at_edge(const uint8_t *text, size_t length, size_t at) {
    uint8_t copy[BEHIND + WIDTH] = {0};
    const size_t behind = min_size(at, BEHIND);
    memcpy(copy + BEHIND - behind, text + at - behind, behind + min_size(length - at, WIDTH));
    return are_in_place(copy + BEHIND);
}

bool utf8_is_valid(const uint8_t *text, size_t length) {
    // It looks past the last byte, for a character that is cut short.
    for (size_t at = 0; at <= length; at += WIDTH) {
        if (!(at && length - at >= WIDTH ? are_in_place(text + at)
                                         : are_in_place_at_edge(text, length, at))) {
            return false;
        }
    }
    return true;
}

bool text_is_ascii(const uint8_t *text, size_t length) {
    if (length < WIDTH) {
        uint8_t any = 0;
        for (size_t at = 0; at < length; at++) {
            any |= text[at];
        }
        return any < 0x80;
    }
    bytes16 any = *(const bytes16 *)(text + length - WIDTH);
    for (size_t at = 0; at < length - WIDTH; at += WIDTH) {
        any |= *(const bytes16 *)(text + at);
    }
    return !((((words2)any)[0] | ((words2)any)[1]) & 0x80 * EACH_BYTE);
}
