#include "core/format/encoding/encoding.h"

#include <errno.h>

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
                                                                 : LOOKS_NARROW;
}

typedef uint64_t bytes16 __attribute__((vector_size(16), aligned(1), may_alias));

// Sets the top bit of each byte that is a lead byte without a continuation byte after it, or ASCII with one.
#define FAULTS(here, next)                                                                                   \
    (((here) & (here) << 1 & ~((next) & ~((next) << 1))) | (~(here) & (next) & ~((next) << 1)))

bool has_foreign_bytes(const uint8_t *text, size_t length, size_t *budget) {
    enum { STRETCH = 128 };
    bytes16 faults = {0};
    size_t at = 0;
    for (; at + STRETCH < length && *budget >= STRETCH; at += STRETCH) {
        bytes16 all = {text[at + STRETCH], 0};
#pragma GCC unroll 8
        for (size_t part = 0; part < STRETCH; part += sizeof all) {
            all |= *(const bytes16 *)(text + at + part);
        }
        if ((all[0] | all[1]) & 0x80 * EACH_BYTE) {
            *budget -= STRETCH;
            for (const uint8_t *part = text + at; part < text + at + STRETCH; part += sizeof all) {
                const bytes16 here = *(const bytes16 *)part, next = *(const bytes16 *)(part + 1);
                faults |= FAULTS(here, next);
            }
        }
    }
    for (at = max_size(at, length - min_size(length, STRETCH)); at + 1 < length; at++) {
        const uint64_t here = text[at], next = text[at + 1];
        faults[0] |= FAULTS(here, next);
    }
    return (faults[0] | faults[1]) & 0x80 * EACH_BYTE;
}

size_t count_controls(const uint8_t *bytes, size_t length) {
    size_t controls = 0;
    for (size_t at = 0; at < length; at++) {
        controls += bytes[at] < '\a' || (bytes[at] > '\r' && bytes[at] < ' ' && bytes[at] != '\033');
    }
    return controls;
}

// A tenth of compressed or encrypted bytes are control characters, and they are not UTF-8 for long.
bool looks_like_text(const uint8_t *bytes, size_t length) {
    if (marked_encoding(bytes, length) || look_at_start(bytes, length) == LOOKS_UTF16) {
        return true;
    }
    return !memchr(bytes, 0, length) && (50 * count_controls(bytes, length) <= length ||
                                         !has_foreign_bytes(bytes, length, &(size_t){SIZE_MAX}));
}

// What one more letter adds, which is 2 in any name for UCS-2 and 4 in any for UCS-4.
static size_t unit_size(const char *encoding) {
    iconv_t back = iconv_open(encoding, "UTF-8");
    size_t size = 1;
    for (size_t letters = 0; letters < 2 && (intptr_t)back != -1; letters++) {
        char letter = 'A', *from = &letter, bytes[16], *to = bytes;
        size_t left = 1, room = sizeof bytes;
        size = iconv(back, &from, &left, &to, &room) == 0 ? max_size(1, sizeof bytes - room) : 1;
    }
    if ((intptr_t)back != -1) {
        iconv_close(back);
    }
    return size;
}

bool converter_open(converter *self, const char *encoding, cz_error *error) {
    *self = (converter){.state = iconv_open("UTF-8", encoding), .encoding = encoding};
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
            self->unit = self->unit ? self->unit : unit_size(self->encoding);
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
