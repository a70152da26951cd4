// What the bytes of a text say about its encoding, and conversion to UTF-8.
#pragma once

#include <iconv.h>

#include "core/base/buffer.h"

// The encoding that a byte-order mark at the start names: "UTF-8", "UTF-16LE" and so on, or NULL.
const char *marked_encoding(const uint8_t *text, size_t length);

// The first bytes of a text, one at a time, for those who cannot look ahead. Start from zeros.
typedef struct {
    uint32_t bytes[3];
    uint32_t length;
} mark_reader;

typedef enum { MARK_UNKNOWN, MARK_NONE, MARK_UTF8, MARK_WIDE } mark_verdict;

// Unless the verdict is MARK_NONE, the byte is added to those held.
mark_verdict mark_read(mark_reader *self, uint32_t byte);

typedef enum {
    LOOKS_ASCII, // so far
    LOOKS_UTF8,
    LOOKS_BINARY,
    LOOKS_LEGACY, // its first bytes above 127 are not UTF-8
    LOOKS_UTF16,  // though it has no mark
} text_look;

// For the start of a text; it reads at most 256 bytes, and says LOOKS_ASCII, LOOKS_BINARY or LOOKS_UTF16.
text_look look_at_start(const uint8_t *text, size_t length);
// For the next piece of a text that is ASCII so far. A character may be cut at the piece's end.
text_look look_at_piece(const uint8_t *text, size_t length);

typedef struct {
    iconv_t state;
    size_t unit;       // the bytes to skip when a character is invalid
    buffer held;       // a character that the last piece cut
    uint64_t replaced; // invalid characters, each of which became U+FFFD
} converter;

// An unknown name is ERROR_USAGE. On success, converter_close must follow.
bool converter_open(converter *self, const char *encoding, cz_error *error);
void converter_close(converter *self);
bool converter_append(converter *self, const uint8_t *text, size_t length, bool last, buffer *to,
                      cz_error *error);
