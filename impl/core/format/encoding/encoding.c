#include "core/format/encoding/encoding.h"

#include <errno.h>
#include <strings.h>

#include "core/base/bits.h"
#include "core/base/memory.h"

enum { LOOK_SIZE = 256 };

const char *marked_encoding(const uint8_t *text, size_t length) {
    static const struct {
        const char *mark, *name;
        size_t length;
    } marks[] = {{"\xEF\xBB\xBF", "UTF-8", 3},
                 {"\xFF\xFE\0\0", "UTF-32LE", 4},
                 {"\0\0\xFE\xFF", "UTF-32BE", 4},
                 {"\xFF\xFE", "UTF-16LE", 2},
                 {"\xFE\xFF", "UTF-16BE", 2}};
    for (size_t index = 0; index < COUNT_OF(marks); index++) {
        if (length >= marks[index].length && memcmp(text, marks[index].mark, marks[index].length) == 0) {
            return marks[index].name;
        }
    }
    return NULL;
}

mark_verdict mark_read(mark_reader *self, uint32_t byte) {
    const uint32_t last = self->length ? self->bytes[self->length - 1] : 0;
    const bool goes_on =
        self->length == 0 ? byte == 0xEF || byte == 0xFE || byte == 0xFF : last == 0xEF && byte == 0xBB;
    const mark_verdict verdict = goes_on                                                ? MARK_UNKNOWN
                                 : last == 0xBB && byte == 0xBF                         ? MARK_UTF8
                                 : (last == 0xFE || last == 0xFF) && byte == (last ^ 1) ? MARK_WIDE
                                                                                        : MARK_NONE;
    if (verdict != MARK_NONE) {
        self->bytes[self->length++] = byte;
    }
    return verdict;
}

// In UTF-16, ASCII has a zero in every other byte, and always on the same side.
text_look look_at_start(const uint8_t *text, size_t length) {
    size_t zeros[2] = {0}, both = 0;
    length = min_size(length, LOOK_SIZE) / 2 * 2;
    for (size_t at = 0; at < length; at += 2) {
        zeros[0] += !text[at];
        zeros[1] += !text[at + 1];
        both += !text[at] && !text[at + 1];
    }
    const size_t most = max_size(zeros[0], zeros[1]), least = min_size(zeros[0], zeros[1]);
    return both                                                  ? LOOKS_BINARY
           : most >= 3 && 8 * most >= length && 4 * least < most ? LOOKS_UTF16
                                                                 : LOOKS_ASCII;
}

text_look look_at_piece(const uint8_t *text, size_t length) {
    size_t at = 0;
    while (at + 16 <= length && !((load64(text + at) | load64(text + at + 8)) & 0x80 * EACH_BYTE)) {
        at += 16;
    }
    text_look look = LOOKS_ASCII;
    for (size_t end = min_size(length, at + 4 * LOOK_SIZE), awaited = 0; at < end; at++) {
        const uint8_t byte = text[at];
        if (((byte & 0xC0) == 0x80) != (awaited > 0) || byte == 0xC0 || byte == 0xC1 || byte > 0xF4) {
            return LOOKS_LEGACY;
        }
        awaited = awaited ? awaited - 1 : (size_t)(byte >= 0xC0) + (byte >= 0xE0) + (byte >= 0xF0);
        look = byte >= 0x80 ? LOOKS_UTF8 : look;
    }
    return look;
}

bool converter_open(converter *self, const char *encoding, cz_error *error) {
    *self = (converter){.state = iconv_open("UTF-8", encoding),
                        .unit = strcasestr(encoding, "UTF-16") || strcasestr(encoding, "UTF16")   ? 2
                                : strcasestr(encoding, "UTF-32") || strcasestr(encoding, "UTF32") ? 4
                                                                                                  : 1};
    return (intptr_t)self->state != -1 ||
           error_set(error, ERROR_USAGE, "unknown encoding '%s'; 'iconv -l' lists them", encoding);
}

void converter_close(converter *self) {
    iconv_close(self->state);
    buffer_free(&self->held);
}

bool converter_append(converter *self, const uint8_t *text, size_t length, bool last, buffer *to,
                      cz_error *error) {
    if (!buffer_append(&self->held, text, length, error)) {
        return false;
    }
    char *from = (char *)self->held.bytes;
    size_t left = self->held.length;
    for (bool flushed = !last; left || !flushed;) {
        if (!buffer_reserve(to, to->length + 2 * left + 64, error)) {
            return false;
        }
        char *out = (char *)to->bytes + to->length;
        size_t room = to->capacity - to->length;
        // Some code pages hold a letter back, in case an accent follows.
        flushed |= !left;
        const int cause =
            iconv(self->state, left ? &from : NULL, &left, &out, &room) == (size_t)-1 ? errno : 0;
        to->length = to->capacity - room;
        if (cause == EINVAL && !last) {
            break;
        }
        if (cause && cause != E2BIG) {
            const size_t skipped = cause == EINVAL ? left : min_size(left, self->unit);
            from += skipped;
            left -= skipped;
            self->replaced++;
            if (!buffer_append(to, "\xEF\xBF\xBD", 3, error)) {
                return false;
            }
        }
    }
    memmove(self->held.bytes, from, self->held.length = left);
    return true;
}
