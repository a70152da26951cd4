// Word assertions, tested at one position of a text.
#pragma once

#include "core/base/bits.h"
#include "core/base/utf8.h"
#include "core/regex/tree.h"

// Of the assertions from ASSERT_WORD_BOUNDARY on, between two characters that are or are not word characters.
static inline bool word_assertion_holds(assertion_kind assertion, bool before, bool after) {
    switch (assertion) {
    case ASSERT_WORD_BOUNDARY:
        return before != after;
    case ASSERT_NOT_WORD_BOUNDARY:
        return before == after;
    case ASSERT_WORD_START:
        return !before && after;
    case ASSERT_WORD_END:
        return before && !after;
    case ASSERT_NO_WORD_BEFORE:
        return !before;
    default:
        return !after;
    }
}

// Whether the character that holds text[position] is in `word`, whose ASCII part is the same for every
// pattern.
ALWAYS_INLINE bool is_word_at(char_set word, bool unicode, const uint8_t *text, size_t length,
                              size_t position) {
    static const uint64_t ascii[] = {UINT64_C(0x03FF000000000000), UINT64_C(0x07FFFFFE87FFFFFE)};
    uint32_t character = text[position];
    if (character < 0x80) {
        return ascii[character / 64] >> character % 64 & 1;
    }
    const size_t start = unicode ? utf8_start_of(text, length, position) : 0;
    return (!unicode || utf8_decode(text + start, length - start, &character)) &&
           char_set_has(word, character);
}

// `position` lies between characters.
ALWAYS_INLINE bool word_assertion_at(assertion_kind assertion, char_set word, bool unicode,
                                     const uint8_t *text, size_t length, size_t position) {
    return word_assertion_holds(assertion,
                                assertion != ASSERT_NO_WORD_AFTER && position &&
                                    is_word_at(word, unicode, text, length, position - 1),
                                assertion != ASSERT_NO_WORD_BEFORE && position < length &&
                                    is_word_at(word, unicode, text, length, position));
}
