// One character to and from UTF-8.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { UTF8_MAX_LENGTH = 4, LAST_CODE_POINT = 0x10FFFF };

static inline uint32_t utf8_length(uint32_t character) {
    return character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
}

// The fixed bits of the first byte of a character of `length` bytes.
static inline uint32_t utf8_lead_bits(uint32_t length) {
    return length == 1 ? 0 : 0xFF00U >> length & 0xFF;
}

// Returns the length.
static inline uint32_t utf8_encode(uint32_t character, uint8_t bytes[UTF8_MAX_LENGTH]) {
    const uint32_t length = utf8_length(character);
    for (uint32_t index = length - 1; index > 0; index--, character >>= 6) {
        bytes[index] = (uint8_t)(0x80 | (character & 0x3F));
    }
    bytes[0] = (uint8_t)(utf8_lead_bits(length) | character);
    return length;
}

// Returns the length of the well-formed character that starts `bytes`, or 0. `available` is at least 1.
static inline uint32_t utf8_decode(const uint8_t *bytes, size_t available, uint32_t *character) {
    const uint32_t lead = bytes[0];
    const uint32_t length = lead < 0x80 ? 1 : lead < 0xC0 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    if (length == 0 || length > available) {
        return 0;
    }
    uint32_t value = lead - utf8_lead_bits(length);
    for (uint32_t index = 1; index < length; index++) {
        if ((bytes[index] & 0xC0) != 0x80) {
            return 0;
        }
        value = value << 6 | (bytes[index] & 0x3F);
    }
    if (utf8_length(value) != length || value > LAST_CODE_POINT || (value >= 0xD800 && value <= 0xDFFF)) {
        return 0;
    }
    *character = value;
    return length;
}

// Where the well-formed character that holds text[position] starts; `position` itself if there is none.
static inline size_t utf8_start_of(const uint8_t *text, size_t length, size_t position) {
    size_t start = position;
    while (start && start < length && position - start < UTF8_MAX_LENGTH - 1 &&
           (text[start] & 0xC0) == 0x80) {
        start--;
    }
    uint32_t character;
    return start < position && utf8_decode(text + start, length - start, &character) > position - start
               ? start
               : position;
}

// Whether all of the text is well-formed characters.
bool utf8_is_valid(const uint8_t *text, size_t length);
bool text_is_ascii(const uint8_t *text, size_t length);
