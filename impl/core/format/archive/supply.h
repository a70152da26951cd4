// An archive's bytes, as libarchive asks for them.
#pragma once

#include <archive.h>

#include "core/base/input.h"
#include "core/format/archive/headers.h"

enum { RECENT_SIZE = 2048 };

// Start from the first two fields.
typedef struct {
    input *from;
    cz_error *failure; // is filled when the input fails
    bool has_failed;
    buffer block; // the last one read, or with `is_held` the whole archive
    // zip and 7z have their index at the end, so one that is not a file is read into memory. A zip archive
    // that is too large for that is read from its members' own headers, starting with what was held.
    bool is_held, has_unread;
    size_t position;             // in a held archive
    uint8_t recent[RECENT_SIZE]; // what came just before the block
} archive_supply;

bool supply_open(archive_supply *self, archive_kind kind, cz_error *error);
void supply_release(archive_supply *self);

// libarchive's callbacks. Their context is the supply.
la_ssize_t supply_read(struct archive *archive, void *context, const void **bytes);
la_int64_t supply_skip(struct archive *archive, void *context, la_int64_t wanted);
la_int64_t supply_seek(struct archive *archive, void *context, la_int64_t offset, int whence);

static inline bool supply_can_seek(const archive_supply *self) {
    return self->from->regular || self->is_held;
}

// If it can seek.
static inline uint64_t supply_size(const archive_supply *self) {
    return self->is_held ? self->block.length : self->from->size;
}

// Copies what it can of these bytes, and returns their number. Unless it can seek, it has only the latest.
size_t supply_copy(const archive_supply *self, uint64_t offset, uint8_t *to, size_t wanted);
// Reads the rest of a decoded input, so that the layers around the archive verify their checksums.
bool supply_drain(archive_supply *self);
