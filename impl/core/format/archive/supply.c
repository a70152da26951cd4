#include "core/format/archive/supply.h"

#include "core/base/bits.h"

enum { BLOCK_SIZE = 64 << 10, MOST_HELD_7Z = 256 << 20, MOST_HELD_ZIP = 32 << 20 };

bool supply_open(archive_supply *self, archive_kind kind, cz_error *error) {
    const bool is_zip = kind == ARCHIVE_ZIP;
    if (!buffer_reserve(&self->block, BLOCK_SIZE, error)) {
        return false;
    }
    if (kind < ARCHIVE_ZIP || self->from->regular) {
        return true;
    }
    self->is_held = input_read_rest(self->from, &self->block, is_zip ? MOST_HELD_ZIP : MOST_HELD_7Z,
                                    "a 7z archive in a pipe or in another file", error);
    self->has_unread = !self->is_held && self->block.length;
    return self->is_held || is_zip;
}

void supply_release(archive_supply *self) {
    buffer_free(&self->block);
}

la_ssize_t supply_read(struct archive *archive, void *context, const void **bytes) {
    (void)archive;
    archive_supply *self = context;
    buffer *block = &self->block;
    if (self->is_held || self->has_unread) {
        self->has_unread = false;
        const size_t start = min_size(self->position, block->length);
        *bytes = block->bytes + start;
        self->position = block->length;
        return (la_ssize_t)(block->length - start);
    }
    const size_t kept = min_size(block->length, RECENT_SIZE);
    memmove(self->recent, self->recent + kept, RECENT_SIZE - kept);
    memcpy(self->recent + RECENT_SIZE - kept, block->bytes + block->length - kept, kept);
    *bytes = block->bytes;
    self->has_failed = !input_read_some(self->from, block->bytes, BLOCK_SIZE, &block->length, self->failure);
    return self->has_failed ? ARCHIVE_FATAL : (la_ssize_t)block->length;
}

la_int64_t supply_seek(struct archive *archive, void *context, la_int64_t offset, int whence) {
    (void)archive;
    archive_supply *self = context;
    const uint64_t here = self->is_held ? self->position : self->from->offset, size = supply_size(self);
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
la_int64_t supply_skip(struct archive *archive, void *context, la_int64_t wanted) {
    (void)archive;
    input *from = ((archive_supply *)context)->from;
    const uint64_t count = min_size((uint64_t)wanted, from->size - min_size(from->size, from->offset));
    input_seek(from, from->offset + count);
    return (la_int64_t)count;
}

size_t supply_copy(const archive_supply *self, uint64_t offset, uint8_t *to, size_t wanted) {
    size_t count = 0;
    if (self->from->regular) {
        cz_error unused;
        input_read_at(self->from, offset, to, wanted, &count, &unused);
        return count;
    }
    const uint64_t start = self->is_held ? 0 : self->from->offset - self->block.length;
    if (offset < start) {
        if (start - offset > RECENT_SIZE) {
            return 0;
        }
        count = min_size(wanted, start - offset);
        memcpy(to, self->recent + RECENT_SIZE - (start - offset), count);
    }
    if (count < wanted && offset + count - start < self->block.length) {
        const size_t at = offset + count - start, more = min_size(wanted - count, self->block.length - at);
        memcpy(to + count, self->block.bytes + at, more);
        count += more;
    }
    return count;
}

bool supply_drain(archive_supply *self) {
    while (self->from->stream && !self->is_held && supply_read(NULL, self, &(const void *){NULL}) > 0) {
    }
    return !self->has_failed;
}
