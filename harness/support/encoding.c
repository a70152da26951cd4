#include "harness/support/encoding.h"

#include <string.h>

#include "core/base/utf8.h"

static bool begins_with(const char *bytes, size_t length, const char *mark, size_t mark_length) {
    return length >= mark_length && memcmp(bytes, mark, mark_length) == 0;
}

static const char *refuse(cz_error *error, size_t line, const char *cause) {
    error_set(error, ERROR_USAGE, "line %zu: %s; save the file as UTF-8", line, cause);
    return NULL;
}

static uint32_t unit_at(const uint8_t *bytes, bool big_endian) {
    return (uint32_t)bytes[big_endian ? 0 : 1] << 8 | bytes[big_endian ? 1 : 0];
}

static const char *from_utf16(arena *owner, const uint8_t *bytes, size_t length, bool big_endian,
                              cz_error *error) {
    uint8_t *text = arena_new(owner, length / 2 * 3 + 1, 1);
    size_t written = 0, line = 1;
    for (size_t place = 0; place + 2 <= length; place += 2) {
        uint32_t character = unit_at(bytes + place, big_endian);
        const uint32_t next = place + 4 <= length ? unit_at(bytes + place + 2, big_endian) : 0;
        if ((character & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00) {
            character = 0x10000 + ((character & 0x3FF) << 10 | (next & 0x3FF));
            place += 2;
        } else if (!character || (character & 0xF800) == 0xD800) {
            return refuse(error, line, "damaged UTF-16: a NUL, or half of a surrogate pair");
        }
        line += character == '\n';
        written += utf8_encode(character, text + written);
    }
    return length % 2 ? refuse(error, line, "the UTF-16 text ends inside a character") : (const char *)text;
}

static const char *from_utf8(arena *owner, const uint8_t *bytes, size_t length, cz_error *error) {
    size_t line = 1;
    for (size_t place = 0; place < length;) {
        uint32_t character;
        const uint32_t size = utf8_decode(bytes + place, length - place, &character);
        if (!size) {
            return refuse(
                error, line,
                text_format(owner,
                            "byte 0x%02X is not UTF-8, and may be from a code page such as Windows-1252",
                            bytes[place]));
        }
        if (!character) {
            return refuse(error, line, "NUL bytes, as in UTF-16 or UTF-32 without a byte-order mark");
        }
        line += character == '\n';
        place += size;
    }
    return memcpy(arena_new(owner, length + 1, 1), bytes, length);
}

const char *text_to_utf8(arena *owner, const char *bytes, size_t length, cz_error *error) {
    const uint8_t *start = (const uint8_t *)bytes;
    if (begins_with(bytes, length, "\xFF\xFE\0\0", 4) || begins_with(bytes, length, "\0\0\xFE\xFF", 4)) {
        return refuse(error, 1, "the text is UTF-32");
    }
    const bool big_endian = begins_with(bytes, length, "\xFE\xFF", 2);
    if (big_endian || begins_with(bytes, length, "\xFF\xFE", 2)) {
        return from_utf16(owner, start + 2, length - 2, big_endian, error);
    }
    const size_t mark = begins_with(bytes, length, "\xEF\xBB\xBF", 3) ? 3 : 0;
    return from_utf8(owner, start + mark, length - mark, error);
}
