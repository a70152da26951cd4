#include "core/format/archive/reader.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <locale.h>
#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/library.h"
#include "core/base/memory.h"
#include "core/format/archive/printable.h"

// clang-format off
#define ARCHIVE_FUNCTIONS(F) \
    F(archive_read_new) F(archive_read_free) F(archive_read_open1) F(archive_read_next_header) \
    F(archive_read_data) F(archive_read_set_callback_data) F(archive_read_set_read_callback) \
    F(archive_read_set_skip_callback) F(archive_read_set_seek_callback) F(archive_read_set_options) \
    F(archive_read_support_format_tar) F(archive_read_support_format_cpio) F(archive_read_support_format_ar) \
    F(archive_read_support_format_zip) F(archive_read_support_format_7zip) \
    F(archive_errno) F(archive_error_string) F(archive_filter_bytes) \
    F(archive_entry_pathname) F(archive_entry_filetype) F(archive_entry_hardlink) F(archive_entry_size) \
    F(archive_entry_is_encrypted)
// clang-format on

enum { BLOCK_SIZE = 64 << 10, MOST_HELD_7Z = 256 << 20, MOST_HELD_ZIP = 32 << 20 };
// Deflate gives about 1,000 times its size. Archives that hold each other, or whose members overlap, have no
// such bound, so past 4 GiB they are held to this one.
enum { MOST_EXPANSION = 100000 };

struct archive_reader {
    input_stream stream;
    struct {
        ARCHIVE_FUNCTIONS(LIBRARY_POINTER)
    } api;
    struct archive *archive;
    struct archive_entry *entry;
    archive_kind kind;
    locale_t utf8; // libarchive gives names in the thread's locale, and none that it cannot convert to that
    input *from;
    uint64_t *expanded;
    buffer block; // the last one read, or with `is_held` the whole archive
    // zip and 7z have their index at the end, so one that is not a file is read into memory. A zip archive
    // that is too large for that is read from its members' own headers, starting with what was held.
    bool is_held, has_unread;
    size_t position;  // in a held archive
    uint64_t entries; // so far, of any kind
    bool input_failed, member_failed;
    bool is_lost; // a failure has left the rest of the archive out of reach
    cz_error failure;
    input member;
};

static la_ssize_t read_block(struct archive *archive, void *context, const void **bytes) {
    (void)archive;
    archive_reader *self = context;
    buffer *block = &self->block;
    if (self->is_held || self->has_unread) {
        self->has_unread = false;
        const size_t start = min_size(self->position, block->length);
        *bytes = block->bytes + start;
        self->position = block->length;
        return (la_ssize_t)(block->length - start);
    }
    *bytes = block->bytes;
    self->input_failed =
        !input_read_some(self->from, block->bytes, BLOCK_SIZE, &block->length, &self->failure);
    return self->input_failed ? ARCHIVE_FATAL : (la_ssize_t)block->length;
}

static la_int64_t seek(struct archive *archive, void *context, la_int64_t offset, int whence) {
    (void)archive;
    archive_reader *self = context;
    const uint64_t here = self->is_held ? self->position : self->from->offset,
                   size = self->is_held ? self->block.length : self->from->size;
    const uint64_t place = (uint64_t)offset + (whence == SEEK_SET ? 0 : whence == SEEK_CUR ? here : size);
    if (place > INT64_MAX / 2) {
        return ARCHIVE_FATAL;
    }
    self->position = place;
    if (!self->is_held) {
        input_seek(self->from, place);
    }
    return (la_int64_t)place;
}

// It stops at the end of the file, so that libarchive sees a cut.
static la_int64_t skip(struct archive *archive, void *context, la_int64_t wanted) {
    (void)archive;
    input *from = ((archive_reader *)context)->from;
    const uint64_t count = min_size((uint64_t)wanted, from->size - min_size(from->size, from->offset));
    input_seek(from, from->offset + count);
    return (la_int64_t)count;
}

// Fills self->failure, unless the input has.
static void note_failure(archive_reader *self, bool is_fatal) {
    self->is_lost |= is_fatal || self->input_failed;
    if (self->input_failed) {
        return;
    }
    const char *said = self->api.archive_error_string(self->archive), *name = archive_name(self->kind);
    char *cause = printable_copy(said ? said : "it is cut short or invalid");
    if (self->api.archive_errno(self->archive) == ENOMEM) {
        error_system(&self->failure, ENOMEM, name);
    } else if (strcasestr(cause, "encrypt")) {
        error_set(&self->failure, ERROR_UNSUPPORTED, "the %s archive is encrypted", name);
    } else if (strcasestr(cause, "unsupported") || strcasestr(cause, "not supported") ||
               strcasestr(cause, "unknown codec")) {
        error_set(&self->failure, ERROR_UNSUPPORTED, "libarchive cannot read this %s archive: %s", name,
                  cause);
    } else {
        error_damaged(&self->failure, (uint64_t)self->api.archive_filter_bytes(self->archive, -1),
                      "the %s archive is damaged: %s", name, cause);
    }
    free(cause);
}

static bool check_expansion(archive_reader *self) {
    const input *file = self->from;
    while (file->stream) {
        file = file->stream->under;
    }
    const bool allowed =
        *self->expanded >> 32 == 0 || *self->expanded / MOST_EXPANSION <= max_size(file->size, file->offset);
    self->is_lost |= !allowed;
    return allowed ||
           error_set(&self->failure, ERROR_UNSUPPORTED,
                     "the archive expands to over 4 GiB and over %d times its size", MOST_EXPANSION);
}

static bool read_member(input_stream *stream, uint8_t *to, size_t capacity, size_t *count, cz_error *error) {
    archive_reader *self = (archive_reader *)stream;
    if (!self->member_failed && self->api.archive_entry_is_encrypted(self->entry)) {
        self->member_failed = !error_set(&self->failure, ERROR_UNSUPPORTED, "the %s archive is encrypted",
                                         archive_name(self->kind));
    }
    if (!self->member_failed) {
        const la_ssize_t got = self->api.archive_read_data(self->archive, to, capacity);
        *count = got < 0 ? 0 : (size_t)got;
        *self->expanded += *count;
        self->member_failed = got < 0 || !check_expansion(self);
        if (got < 0) {
            note_failure(self, got == ARCHIVE_FATAL);
        }
    }
    if (self->member_failed) {
        *error = self->failure;
    }
    return !self->member_failed;
}

static bool member_is_ready(const input_stream *stream) {
    (void)stream;
    return true;
}

static int open_archive(archive_reader *self) {
    struct archive *archive = self->archive;
    const archive_kind kind = self->kind;
    (kind == ARCHIVE_TAR    ? self->api.archive_read_support_format_tar
     : kind == ARCHIVE_CPIO ? self->api.archive_read_support_format_cpio
     : kind == ARCHIVE_AR   ? self->api.archive_read_support_format_ar
     : kind == ARCHIVE_ZIP  ? self->api.archive_read_support_format_zip
                            : self->api.archive_read_support_format_7zip)(archive);
    if (kind == ARCHIVE_TAR) {
        self->api.archive_read_set_options(archive, "read_concatenated_archives");
    }
    self->api.archive_read_set_callback_data(archive, self);
    self->api.archive_read_set_read_callback(archive, read_block);
    if (self->from->regular) {
        self->api.archive_read_set_skip_callback(archive, skip);
    }
    if (kind >= ARCHIVE_ZIP && (self->from->regular || self->is_held)) {
        self->api.archive_read_set_seek_callback(archive, seek);
    }
    return self->api.archive_read_open1(archive);
}

static bool hold(archive_reader *self, cz_error *error) {
    const bool is_zip = self->kind == ARCHIVE_ZIP;
    self->is_held = input_read_rest(self->from, &self->block, is_zip ? MOST_HELD_ZIP : MOST_HELD_7Z,
                                    "a 7z archive in a pipe or in another file", error);
    self->has_unread = !self->is_held && self->block.length;
    return self->is_held || is_zip;
}

archive_reader *archive_reader_new(input *from, archive_kind kind, uint64_t *expanded, cz_error *error) {
    static const char *const names[] = {ARCHIVE_FUNCTIONS(LIBRARY_NAME) NULL};
    archive_reader *self = memory_new(1, sizeof *self);
    self->stream = (input_stream){read_member, member_is_ready, from};
    self->kind = kind;
    self->from = from;
    self->expanded = expanded;
    bool sound =
        library_load("libarchive.so.13", "libarchive13", names, &self->api, error) &&
        buffer_reserve(&self->block, BLOCK_SIZE, error) &&
        (kind < ARCHIVE_ZIP || from->regular || hold(self, error)) &&
        ((self->archive = self->api.archive_read_new()) || error_system(error, ENOMEM, "libarchive"));
    if (sound && open_archive(self) != ARCHIVE_OK) {
        note_failure(self, true);
        *error = self->failure;
        sound = false;
    }
    if (!sound) {
        archive_reader_free(self);
        return NULL;
    }
    self->utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    return self;
}

void archive_reader_free(archive_reader *self) {
    if (self->archive) {
        self->api.archive_read_free(self->archive);
    }
    if (self->utf8) {
        freelocale(self->utf8);
    }
    buffer_free(&self->block);
    free(self);
}

// libarchive takes a damaged or missing index for the archive's end. The index's last record counts its
// entries, modulo 2^16 or else as 0xFFFF.
static bool check_zip_index(archive_reader *self, cz_error *error) {
    enum { END_RECORD = 22, COUNT_AT = 10 };
    buffer *tail = &self->block;
    const uint64_t size = self->is_held ? tail->length : self->from->size,
                   length = min_size(size, UINT16_MAX + END_RECORD);
    if (!self->is_held &&
        (!buffer_reserve(tail, length, error) ||
         !input_read_at(self->from, size - length, tail->bytes, length, &tail->length, error))) {
        return false;
    }
    for (size_t back = END_RECORD; back <= min_size(length, tail->length); back++) {
        const uint8_t *record = tail->bytes + tail->length - back;
        if (memcmp(record, "PK\5\6", 4) == 0 && (load16(record + COUNT_AT) == (uint16_t)self->entries ||
                                                 load16(record + COUNT_AT) == UINT16_MAX)) {
            return true;
        }
    }
    return error_damaged(error, size, "the zip archive is cut short, or its index does not fit its members");
}

// Reading on lets the layers around the archive verify their checksums. After a cpio archive's trailer there
// may be another file, as in an initramfs, which would be left out in silence.
static bool check_end(archive_reader *self, cz_error *error) {
    input *from = self->from;
    if (self->kind == ARCHIVE_ZIP && (from->regular || self->is_held)) {
        return check_zip_index(self, error);
    }
    if (self->kind >= ARCHIVE_ZIP) {
        while (from->stream && !self->is_held && read_block(NULL, self, &(const void *){NULL}) > 0) {
        }
        *error = self->failure;
        return !self->input_failed;
    }
    const uint64_t end = (uint64_t)self->api.archive_filter_bytes(self->archive, -1);
    bool padded = true;
    for (size_t left = min_size(from->offset - min_size(end, from->offset), self->block.length); left;
         left--) {
        padded &= is_padding(self->block.bytes[self->block.length - left]);
    }
    return (!padded || input_skip_padding(from, &padded, error)) &&
           (padded ||
            error_damaged(error, end, "data follows the end of the %s archive", archive_name(self->kind)));
}

// A hard link has its content under another name. ar's tables of symbols and of names are not files.
static bool is_file(const archive_reader *self, const char *path) {
    if (self->api.archive_entry_hardlink(self->entry)) {
        return self->api.archive_entry_size(self->entry) > 0;
    }
    return self->kind == ARCHIVE_AR ? *path != '/'
                                    : self->api.archive_entry_filetype(self->entry) == AE_IFREG;
}

task_status archive_reader_next(archive_reader *self, input **member, cz_error *error) {
    while (!self->is_lost) {
        const locale_t before = uselocale(self->utf8);
        // At a name that it cannot convert, libarchive ends the process if errno happens to be ENOMEM.
        errno = 0;
        const int outcome = self->api.archive_read_next_header(self->archive, &self->entry);
        // A warning is about a name or an owner.
        const bool has_entry = outcome == ARCHIVE_OK || outcome == ARCHIVE_WARN;
        const char *path = has_entry ? self->api.archive_entry_pathname(self->entry) : NULL;
        path = path ? path : "(no name)";
        const bool is_wanted = has_entry && is_file(self, path);
        uselocale(before);
        self->entries += has_entry;
        if (outcome == ARCHIVE_EOF && !self->input_failed) {
            return check_end(self, error) ? TASK_NONE : TASK_FAILED;
        }
        if (!has_entry) {
            note_failure(self, true);
        } else if (is_wanted) {
            self->member_failed = false;
            input_of_stream(&self->member, &self->stream);
            self->member.path = path;
            *member = &self->member;
            return TASK_OK;
        }
    }
    *error = self->failure;
    return TASK_FAILED;
}
