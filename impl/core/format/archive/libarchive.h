// An archive that libarchive has open. The library is loaded on demand and is given no filters, so it never
// starts a program, and it writes nothing.
#pragma once

#include <archive_entry.h>

#include "core/base/library.h"
#include "core/format/archive/supply.h"

// clang-format off
#define ARCHIVE_FUNCTIONS(F) \
    F(archive_read_new) F(archive_read_free) F(archive_read_open1) F(archive_read_next_header) \
    F(archive_read_data_block) F(archive_read_set_callback_data) F(archive_read_set_read_callback) \
    F(archive_read_set_skip_callback) F(archive_read_set_seek_callback) F(archive_read_set_options) \
    F(archive_read_support_format_tar) F(archive_read_support_format_cpio) F(archive_read_support_format_ar) \
    F(archive_read_support_format_zip) F(archive_read_support_format_7zip) \
    F(archive_errno) F(archive_error_string) F(archive_filter_bytes) \
    F(archive_entry_pathname) F(archive_entry_filetype) F(archive_entry_hardlink) F(archive_entry_size) \
    F(archive_entry_is_encrypted) F(archive_entry_nlink) F(archive_format_name) F(archive_read_data_skip)
// clang-format on

typedef struct {
    struct {
        ARCHIVE_FUNCTIONS(LIBRARY_POINTER)
    } api;
    struct archive *archive;
    struct archive_entry *entry; // the current one
    archive_kind kind;
    archive_supply supply;
    bool is_lost; // a failure has left the rest of the archive out of reach
    cz_error failure;
} open_archive;

// `self` starts as zeros, and must not move. open_archive_release must follow in any case.
bool open_archive_begin(open_archive *self, input *from, archive_kind kind, cz_error *error);
void open_archive_release(open_archive *self);
// After a call has failed: fills self->failure, unless the input has.
void open_archive_fail(open_archive *self, bool is_fatal);

// What the library has consumed.
static inline uint64_t open_archive_offset(const open_archive *self) {
    return (uint64_t)self->api.archive_filter_bytes(self->archive, -1);
}
