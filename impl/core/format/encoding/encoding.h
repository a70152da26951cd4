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
    LOOKS_NARROW, // like ASCII, UTF-8 or a code page
    LOOKS_BINARY,
    LOOKS_UTF16, // though it has no mark
} text_look;

// For the start of a text; it reads at most 256 bytes.
text_look look_at_start(const uint8_t *text, size_t length);
// The control characters that text has no use for.
size_t count_controls(const uint8_t *bytes, size_t length);
// Whether a file that starts so could be text in some encoding, and not compressed or encrypted.
bool looks_like_text(const uint8_t *bytes, size_t length);
// A lead byte without a continuation byte after it, or ASCII with one.
static inline bool are_foreign_neighbours(uint8_t byte, uint8_t next) {
    return (next & 0xC0) == 0x80 ? byte < 0x80 : byte >= 0xC0;
}
// Whether two neighbours could not be so in UTF-8, as happens at once in a code page. Stretches that are not
// ASCII use up `*budget`, in bytes, and the rest of the text is not looked at.
bool has_foreign_bytes(const uint8_t *text, size_t length, size_t *budget);

typedef struct {
    iconv_t state;
    const char *encoding;
    size_t unit;       // the bytes to skip when a character is invalid; 0 until one is
    buffer held;       // a character that the last piece cut
    uint64_t replaced; // invalid characters, each of which became U+FFFD
} converter;

// An unknown name is ERROR_USAGE. On success, converter_close must follow.
bool converter_open(converter *self, const char *encoding, cz_error *error);
void converter_close(converter *self);
bool converter_append(converter *self, const uint8_t *text, size_t length, bool last, buffer *to,
                      cz_error *error);
