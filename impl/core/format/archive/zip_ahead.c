#include "core/format/archive/zip_ahead.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "core/format/gzip/isal.h"
#include "core/format/parts/queue.h"

// A part ends with the member that takes its text past PART_TEXT.
enum { PART_TEXT = 256 << 10, PART_MEMBERS = 128, FIXED_HEADER = 30 };

struct zip_ahead {
    const archive_supply *supply;
    const zip_directory *directory;
    isal_api isal;
    part_queue *queue;
    size_t planned;
    _Atomic size_t wanted; // the reader has passed the entries before this one
    bool is_started;
};

typedef struct {
    file_part base; // its list's literals are the texts
    size_t first, count;
    struct {
        uint64_t data; // 0 unless it is sound
        size_t text;
    } members[PART_MEMBERS];
} ahead_part;

static bool is_small(const zip_entry *entry) {
    return entry->size <= LARGEST_MEMBER_AHEAD && entry->stored_size <= 2 * LARGEST_MEMBER_AHEAD;
}

static bool plan(void *context, file_part *any_part) {
    zip_ahead *self = context;
    ahead_part *part = (ahead_part *)any_part;
    part->first = self->planned = max_size(self->planned, self->wanted);
    for (size_t text = 0; text < PART_TEXT && self->planned < self->directory->count &&
                          self->planned - part->first < PART_MEMBERS;) {
        const zip_entry *entry = &self->directory->entries[self->planned++];
        text += is_small(entry) ? entry->size : 0;
    }
    part->count = self->planned - part->first;
    return part->count > 0;
}

// Appends the entry's text, and returns the offset of its data, or 0.
static uint64_t inflate_entry(const zip_ahead *self, const zip_entry *entry, file_part *part) {
    uint8_t header[FIXED_HEADER];
    buffer *text = &part->list.literals;
    cz_error unused;
    if (entry->header >= supply_size(self->supply) ||
        supply_copy(self->supply, entry->header, header, sizeof header) != sizeof header ||
        !buffer_reserve(&part->data, entry->stored_size, &unused) ||
        !buffer_reserve(text, max_size(text->length + entry->size, 2 * PART_TEXT - BUFFER_PADDING - 1),
                        &unused)) {
        return 0;
    }
    const uint64_t data = entry->header + FIXED_HEADER + load16(header + 26) + load16(header + 28);
    struct inflate_state *state = part->scratch =
        part->scratch ? part->scratch : memory_new_uncleared(sizeof *state);
    uint8_t *start = text->bytes + text->length;
    self->isal.isal_inflate_init(state);
    state->next_in = part->data.bytes;
    state->avail_in = (uint32_t)supply_copy(self->supply, data, part->data.bytes, entry->stored_size);
    state->next_out = start;
    state->avail_out = (uint32_t)entry->size;
    const bool sound = self->isal.isal_inflate_stateless(state) == ISAL_DECOMP_OK && !state->avail_in &&
                       !state->avail_out && self->isal.crc32_gzip_refl(0, start, entry->size) == entry->crc;
    text->length += entry->size;
    return sound ? data : 0;
}

static void decode(void *context, file_part *any_part) {
    const zip_ahead *self = context;
    ahead_part *part = (ahead_part *)any_part;
    for (size_t index = 0; index < part->count; index++) {
        const zip_entry *entry = &self->directory->entries[part->first + index];
        part->members[index].text = any_part->list.literals.length;
        part->members[index].data =
            is_small(entry) && part->first + index >= self->wanted ? inflate_entry(self, entry, any_part) : 0;
    }
}

zip_ahead *zip_ahead_new(const archive_supply *supply, const zip_directory *directory,
                         const source_options *options) {
    static const part_methods methods = {sizeof(ahead_part), plan, decode, 0};
    zip_ahead *self = memory_new(1, sizeof *self);
    self->supply = supply;
    self->directory = directory;
    if (!isal_load(&self->isal, &(cz_error){0})) {
        free(self);
        return NULL;
    }
    self->queue = part_queue_new(&methods, self, options);
    return self;
}

void zip_ahead_free(zip_ahead *self) {
    if (self) {
        self->wanted = self->directory->count;
        part_queue_free(self->queue);
        free(self);
    }
}

const uint8_t *zip_ahead_text(zip_ahead *self, const zip_entry *entry, uint64_t data) {
    const size_t index = (size_t)(entry - self->directory->entries);
    if (index < self->wanted) {
        return NULL;
    }
    self->wanted = index;
    const ahead_part *part;
    while ((part = (const ahead_part *)part_queue_at(self->queue, 0)) && part->first + part->count <= index) {
        part_queue_drop(self->queue, 0);
        // A search that ends in the first part starts no thread.
        if (!self->is_started) {
            self->is_started = true;
            part_queue_start(self->queue);
        }
    }
    return part && part->members[index - part->first].data == data
               ? part->base.list.literals.bytes + part->members[index - part->first].text
               : NULL;
}
