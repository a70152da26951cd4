#include "core/format/archive/member.h"

#include <stdlib.h>

#include "core/base/bits.h"

// Deflate gives about 1,000 times its size. Archives that hold each other, or whose members overlap, have no
// such bound, so past 4 GiB they are held to this one.
enum { MOST_EXPANSION = 100000 };
// Less than both would not repay loading ISA-L.
enum { SMALLEST_QUICK_MEMBER = 1 << 20, SMALLEST_QUICK_ARCHIVE = 128 << 10 };
#define MOST_HOLES (UINT64_C(2) << 40)

static bool check_expansion(archive_member *self) {
    open_archive *archive = self->archive;
    const expansion *expanded = self->expanded;
    const input *file = archive->supply.from;
    while (file->stream) {
        file = file->stream->under;
    }
    const bool allowed =
        expanded->holes > MOST_HOLES
            ? error_set(&archive->failure, ERROR_UNSUPPORTED,
                        "the archive's sparse members have over 2 TiB of holes")
            : expanded->bytes >> 32 == 0 ||
                  expanded->bytes / MOST_EXPANSION <= max_size(file->size, file->offset) ||
                  error_set(&archive->failure, ERROR_UNSUPPORTED,
                            "the archive expands to over 4 GiB and over %d times its size", MOST_EXPANSION);
    archive->is_lost |= !allowed;
    return allowed;
}

static bool turn_to_inflater(archive_member *self, bool only_deflate64) {
    const archive_supply *supply = &self->archive->supply;
    if (self->archive->kind == ARCHIVE_ZIP && !self->given && supply_can_seek(supply) &&
        zip_header_before(supply, self->data, &self->header) &&
        (!only_deflate64 || self->header.method == ZIP_DEFLATE64) &&
        isal_load(&self->shortcuts->isal, &(cz_error){0})) {
        self->inflater = inflater_new(supply, self->data, self->header.method, self->size);
    }
    return self->inflater != NULL;
}

static size_t inflate_some(archive_member *self, uint8_t *to, size_t capacity) {
    open_archive *archive = self->archive;
    size_t count;
    const task_status status = inflater_read(self->inflater, to, capacity, &count);
    const uint64_t offset = inflater_offset(self->inflater);
    self->crc = self->shortcuts->isal.crc32_gzip_refl(self->crc, to, count);
    self->is_over = status != TASK_OK;
    self->has_failed = status == TASK_FAILED ||
                       (self->is_over && (self->given + count != self->size ||
                                          !zip_crc_is(&archive->supply, &self->header, offset, self->crc)));
    if (self->has_failed) {
        error_damaged(&archive->failure, offset,
                      "the zip archive is damaged: a member's data or checksum is wrong");
    }
    return count;
}

// Finds the member in the index, if that agrees with the member's own header.
static const zip_entry *find_entry(archive_member *self) {
    const archive_supply *supply = &self->archive->supply;
    zip_shortcuts *shared = self->shortcuts;
    const bool is_worth = supply_size(supply) >= SMALLEST_QUICK_ARCHIVE ||
                          self->size >= SMALLEST_QUICK_MEMBER || shared->options->part_size;
    if (!supply_can_seek(supply) || !is_worth || !zip_header_before(supply, self->data, &self->header) ||
        self->header.method != ZIP_DEFLATE) {
        return NULL;
    }
    if (!shared->has_directory) {
        shared->has_directory = true;
        shared->directory = zip_directory_read(supply);
    }
    const zip_entry *entry = zip_directory_find(&shared->directory, self->header.offset);
    return entry && entry->size == self->size && entry->stored_size <= supply_size(supply) &&
                   zip_crc_is(supply, &self->header, self->data + entry->stored_size, entry->crc)
               ? entry
               : NULL;
}

static void try_shortcuts(archive_member *self) {
    const archive_supply *supply = &self->archive->supply;
    zip_shortcuts *shared = self->shortcuts;
    const zip_entry *entry = find_entry(self);
    const size_t for_tests = shared->options->part_size;
    if (entry && entry->size > (for_tests ? for_tests : LARGEST_MEMBER_AHEAD)) {
        self->quick = zip_as_gzip_new(supply, entry, self->data, shared->options);
    } else if (entry) {
        shared->ahead =
            shared->ahead ? shared->ahead : zip_ahead_new(supply, &shared->directory, shared->options);
        self->block = shared->ahead ? zip_ahead_text(shared->ahead, entry, self->data) : NULL;
        self->block_left = self->block ? self->size : 0;
        self->is_over = self->block != NULL;
    }
}

void shortcuts_release(const zip_shortcuts *self) {
    zip_ahead_free(self->ahead);
    free(self->directory.entries);
}

static size_t inflate_quickly(archive_member *self, uint8_t *to, size_t capacity) {
    const size_t left = self->size - self->given;
    size_t count;
    if (zip_as_gzip_read(self->quick, to, left ? min_size(capacity, left) : 1, &count) && !count == !left) {
        self->is_over = !count;
        return count;
    }
    zip_as_gzip_free(self->quick);
    self->quick = NULL;
    self->to_pass = self->given;
    return 0;
}

// A warning, such as that of a wrong checksum, comes with the last bytes. A last hole shows only in the size.
static void fetch_block(archive_member *self) {
    open_archive *archive = self->archive;
    const void *bytes = NULL;
    size_t count = 0;
    la_int64_t place = 0;
    const int outcome = archive->api.archive_read_data_block(archive->archive, &bytes, &count, &place);
    if (outcome == ARCHIVE_FAILED && turn_to_inflater(self, true)) {
        return;
    }
    self->block = bytes;
    self->block_left = outcome == ARCHIVE_OK || outcome == ARCHIVE_WARN ? count : 0;
    const size_t passed = min_size(self->to_pass, self->block_left);
    if (passed) {
        self->block += passed;
        self->block_left -= passed;
        self->to_pass -= passed;
    }
    self->block_at = archive->kind != ARCHIVE_TAR ? self->given
                     : self->block_left           ? (uint64_t)place
                     : outcome == ARCHIVE_EOF     ? max_size(self->size, self->given)
                                                  : self->given;
    self->is_over = outcome != ARCHIVE_OK;
    if (outcome != ARCHIVE_OK && outcome != ARCHIVE_EOF) {
        open_archive_fail(archive, outcome == ARCHIVE_FATAL);
        self->has_failed = true;
    } else if (self->block_at < self->given) {
        self->block_left = 0;
        self->is_over = self->has_failed =
            !error_damaged(&archive->failure, open_archive_offset(archive),
                           "the tar archive is damaged: a member's holes are out of order");
    }
    self->expanded->holes +=
        self->block_at > self->given ? min_size(self->block_at - self->given, MOST_HOLES + 1) : 0;
}

static size_t read_stored(archive_member *self, uint8_t *to, size_t capacity) {
    const size_t inflated = self->quick && !self->is_over ? inflate_quickly(self, to, capacity) : 0;
    if (self->quick) {
        self->expanded->bytes += inflated;
        return inflated;
    }
    while (!self->is_over && !self->inflater && !self->block_left && self->given >= self->block_at) {
        fetch_block(self);
    }
    if (self->given < self->block_at) {
        const size_t count = min_size(capacity, self->block_at - self->given);
        memset(to, 0, count);
        return count;
    }
    const size_t count = self->inflater && !self->is_over ? inflate_some(self, to, capacity)
                                                          : min_size(capacity, self->block_left);
    if (self->block_left) {
        memcpy(to, self->block, count);
        self->block += count;
        self->block_left -= count;
    }
    self->expanded->bytes += count;
    return count;
}

static bool read_member(input_stream *stream, uint8_t *to, size_t capacity, size_t *count, cz_error *error) {
    archive_member *self = (archive_member *)stream;
    *count = self->is_raw ? supply_copy(&self->archive->supply, self->given, to,
                                        min_size(capacity, self->size - self->given))
                          : read_stored(self, to, capacity);
    self->given += *count;
    const bool sound = (*count || !self->has_failed) && check_expansion(self);
    if (!sound) {
        *error = self->archive->failure;
    }
    return sound;
}

static bool member_is_ready(const input_stream *stream) {
    (void)stream;
    return true;
}

static void reset(archive_member *self, open_archive *archive, expansion *expanded, uint64_t size) {
    member_release(self);
    *self = (archive_member){.stream = {read_member, member_is_ready, archive->supply.from, true, NULL},
                             .archive = archive,
                             .expanded = expanded,
                             .size = size};
}

void member_begin(archive_member *self, open_archive *archive, zip_shortcuts *shortcuts,
                  expansion *expanded) {
    reset(self, archive, expanded, (uint64_t)archive->api.archive_entry_size(archive->entry));
    self->shortcuts = shortcuts;
    self->data = open_archive_offset(archive);
    if (archive->api.archive_entry_is_encrypted(archive->entry)) {
        self->is_over = self->has_failed = !error_set(
            &archive->failure, ERROR_UNSUPPORTED, "the %s archive is encrypted", archive_name(archive->kind));
    } else if (archive->kind == ARCHIVE_ZIP &&
               archive->api.archive_entry_filetype(archive->entry) != AE_IFREG) {
        self->is_over = self->has_failed =
            !turn_to_inflater(self, false) &&
            !error_set(&archive->failure, ERROR_UNSUPPORTED,
                       "libarchive cannot read a member that is not marked as a file");
    } else if (archive->kind == ARCHIVE_ZIP && !self->size && supply_can_seek(&archive->supply)) {
        // libarchive fails on an empty member that is compressed with LZMA.
        self->is_over = strstr(archive->api.archive_format_name(archive->archive), "lzma") != NULL;
    } else if (archive->kind == ARCHIVE_ZIP) {
        try_shortcuts(self);
    }
}

void member_begin_raw(archive_member *self, open_archive *archive, expansion *expanded, uint64_t size) {
    reset(self, archive, expanded, size);
    self->is_raw = true;
}

void member_release(const archive_member *self) {
    free(self->inflater);
    zip_as_gzip_free(self->quick);
}
