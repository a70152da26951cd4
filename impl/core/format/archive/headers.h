// The headers of the archives that compress nothing themselves: tar, cpio and ar. Without --members such a
// file is searched as it stands, and these tell what that leaves out.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { ARCHIVE_NONE, ARCHIVE_TAR, ARCHIVE_CPIO, ARCHIVE_AR, ARCHIVE_ZIP, ARCHIVE_7Z } archive_kind;

// This much of a text's start is enough to tell.
enum { ARCHIVE_OPENING = 512 };

const char *archive_name(archive_kind kind);
archive_kind bare_archive_of(const uint8_t *start, size_t length);

typedef struct {
    uint64_t content, size, next; // the first and the last count from the header's start
    char name[ARCHIVE_OPENING];   // perhaps only a part of it
} member_header;

// `bytes` has what there is of ARCHIVE_OPENING bytes. Returns false if that is no header.
bool read_member_header(archive_kind kind, const uint8_t *bytes, size_t length, member_header *header);
// Where the first header is.
size_t first_header(archive_kind kind);
