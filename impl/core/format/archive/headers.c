#include "core/format/archive/headers.h"

#include <stdio.h>

#include "core/base/bits.h"

enum {
    TAR_BLOCK = 512,
    TAR_NAME = 100,
    TAR_SIZE_AT = 124,
    TAR_SUM_AT = 148,
    TAR_KIND_AT = 156,
    AR_HEADER = 60
};

const char *archive_name(archive_kind kind) {
    return (const char *const[]){NULL, "tar", "cpio", "ar", "zip", "7z"}[kind];
}

// Digits, with spaces before them and a space or NUL after.
static bool read_number(const uint8_t *field, size_t width, uint64_t base, uint64_t *number) {
    size_t at = 0;
    while (at + 1 < width && field[at] == ' ') {
        at++;
    }
    const size_t first = at;
    for (*number = 0; at < width && field[at] && field[at] != ' '; at++) {
        const uint64_t digit = field[at] <= '9'   ? field[at] - (uint64_t)'0'
                               : field[at] >= 'A' ? (field[at] | 0x20U) - 'a' + 10
                                                  : base;
        if (digit >= base) {
            return false;
        }
        *number = *number * base + digit;
    }
    return at > first;
}

static uint64_t round_up(uint64_t number, uint64_t step) {
    return (number + step - 1) / step * step;
}

static void set_name(member_header *header, const uint8_t *name, size_t length) {
    snprintf(header->name, sizeof header->name, "%.*s", (int)length, (const char *)name);
}

static bool read_tar(const uint8_t *bytes, size_t length, member_header *header) {
    uint64_t stated, sum = 0;
    if (length < TAR_BLOCK || !read_number(bytes + TAR_SUM_AT, 8, 8, &stated) ||
        !memchr(bytes, 0, TAR_BLOCK)) {
        return false;
    }
    for (size_t at = 0; at < TAR_BLOCK; at++) {
        sum += at >= TAR_SUM_AT && at < TAR_KIND_AT ? ' ' : bytes[at];
    }
    // A size of 8 GiB or more is binary. A volume's label has none.
    if (!read_number(bytes + TAR_SIZE_AT, 12, 8, &header->size)) {
        header->size = low_bits(__builtin_bswap64(load64(bytes + TAR_SIZE_AT + 4)), 62);
    }
    header->content = TAR_BLOCK;
    header->next = TAR_BLOCK + round_up(header->size, TAR_BLOCK);
    set_name(header, bytes, TAR_NAME);
    return sum == stated;
}

// Its forms: hexadecimal (newc and crc), octal (odc), and 16-bit words.
static bool read_cpio(const uint8_t *bytes, size_t length, member_header *header) {
    uint64_t fixed = 26, step = 2, name;
    if (length > 110 && (memcmp(bytes, "070701", 6) == 0 || memcmp(bytes, "070702", 6) == 0) &&
        read_number(bytes + 54, 8, 16, &header->size) && read_number(bytes + 94, 8, 16, &name)) {
        fixed = 110, step = 4;
    } else if (length > 76 && memcmp(bytes, "070707", 6) == 0 && read_number(bytes + 59, 6, 8, &name) &&
               read_number(bytes + 65, 11, 8, &header->size)) {
        fixed = 76, step = 1;
    } else if (length > fixed && load16(bytes) == 070707) {
        name = load16(bytes + 20);
        header->size = (uint64_t)load16(bytes + 22) << 16 | load16(bytes + 24);
    } else {
        return false;
    }
    header->content = round_up(fixed + name, step);
    header->next = header->content + round_up(header->size, step);
    const size_t seen = min_size(name, length - fixed);
    set_name(header, bytes + fixed, seen);
    return name > 1 && name <= 4096 && strnlen((const char *)bytes + fixed, seen) == min_size(name - 1, seen);
}

static bool read_ar(const uint8_t *bytes, size_t length, member_header *header) {
    if (length < AR_HEADER || memcmp(bytes + AR_HEADER - 2, "`\n", 2) != 0 ||
        !read_number(bytes + 48, 10, 10, &header->size)) {
        return false;
    }
    header->content = AR_HEADER;
    header->next = AR_HEADER + round_up(header->size, 2);
    set_name(header, bytes, 16);
    header->name[strcspn(header->name, "/ ")] = '\0';
    return true;
}

bool read_member_header(archive_kind kind, const uint8_t *bytes, size_t length, member_header *header) {
    return (kind == ARCHIVE_TAR    ? read_tar
            : kind == ARCHIVE_CPIO ? read_cpio
                                   : read_ar)(bytes, length, header);
}

size_t first_header(archive_kind kind) {
    return kind == ARCHIVE_AR ? 8 : 0;
}

archive_kind bare_archive_of(const uint8_t *start, size_t length) {
    member_header header;
    return read_tar(start, length, &header)    ? ARCHIVE_TAR
           : read_cpio(start, length, &header) ? ARCHIVE_CPIO
           : length > 8 && memcmp(start, "!<arch>\n", 8) == 0 && read_ar(start + 8, length - 8, &header)
               ? ARCHIVE_AR
               : ARCHIVE_NONE;
}
