// The bytes of one member of an open archive.
#pragma once

#include "core/format/archive/inflater.h"
#include "core/format/archive/libarchive.h"
#include "core/format/archive/quick_inflater.h"
#include "core/format/archive/reader.h"
#include "core/format/archive/zip.h"
#include "core/format/gzip/isal.h"

// A zeroed one has not begun.
typedef struct {
    input_stream stream;
    open_archive *archive;
    expansion *expanded;
    uint64_t data, size, given;
    bool is_raw;              // it is the archive's own first `size` bytes
    bool is_over, has_failed; // once the block is given
    // The next bytes that are stored, and their place in the member. Any before that are a hole.
    const uint8_t *block;
    size_t block_left;
    uint64_t block_at;
    // For what libarchive leaves alone.
    zip_inflater *inflater;
    // For what it would be slow on. After a failure there, it decodes so many bytes that were given already.
    quick_inflater *quick;
    uint64_t to_pass;
    // For both.
    zip_header header;
    isal_api isal;
    uint32_t crc;
} archive_member;

// The entry whose header has just been read.
void member_begin(archive_member *self, open_archive *archive, expansion *expanded);
// What stands before an archive that can seek.
void member_begin_raw(archive_member *self, open_archive *archive, expansion *expanded, uint64_t size);
void member_release(const archive_member *self);
