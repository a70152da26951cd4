#include "core/index/reader.h"

// Reading a page by itself costs as much as this many in one piece.
enum { PAGES_PER_READ = 4 };

static bool read_at(const input *from, uint64_t offset, void *to, size_t size) {
    cz_error unused;
    return offset + size <= from->size && input_read_part(from, offset, to, size, &unused);
}

bool may_have_summary(const lz4_header *frame) {
    const uint8_t needed = LZ4_FLAG_INDEPENDENT | LZ4_FLAG_BLOCK_CHECKSUM;
    return (frame->flags & (needed | LZ4_FLAG_DICTIONARY)) == needed &&
           frame->content_size <= MOST_SUMMARY_TEXT;
}

// What tells a block from any other.
typedef struct {
    uint32_t place, size_field, checksum;
} block_mark;

// Goes from block to block up to the end mark. One read has a block's checksum and the next one's size.
static bool walk_frame(summary_reader *self, block_mark marks[MOST_SUMMARY_BLOCKS], size_t *count) {
    uint32_t words[2], place = 0;
    if (!read_at(self->from, self->first_block, &words[1], 4)) {
        return false;
    }
    for (*count = 0; words[1] != 0; ++*count) {
        const uint32_t size_field = words[1], size = size_field & ~LZ4_STORED_BIT;
        if (*count == MOST_SUMMARY_BLOCKS || place + size > MOST_SUMMARY_TEXT + 8 * MOST_SUMMARY_BLOCKS ||
            !read_at(self->from, self->first_block + place + 4 + size, words, sizeof words)) {
            return false;
        }
        marks[*count] = (block_mark){place, size_field, words[0]};
        place += size + 8;
    }
    self->end_mark = self->first_block + place;
    return true;
}

static bool header_is_sound(const summary_header *header, size_t blocks) {
    const filter_shape shape = header->shape;
    return header->version == SUMMARY_VERSION && header->blocks == blocks && blocks > 0 &&
           header->filtered <= blocks && shape.zone_rows > 0 && shape.zone_rows <= MOST_FILTER_ROWS &&
           shape.hash_rows > 0 && shape.hash_rows <= MOST_FILTER_ROWS &&
           header->size == table_size(header) - 8 + 4 + pages_size(header);
}

static bool entries_fit(const summary_table *table, const block_mark *marks, const lz4_header *frame) {
    uint64_t text = 0;
    for (size_t block = 0; block < table->header.blocks; block++) {
        const summary_entry *entry = &table->entries[block];
        const block_mark *mark = &marks[block];
        if (entry->place != mark->place || entry->size_field != mark->size_field ||
            entry->checksum != mark->checksum || entry->length == 0 || entry->length > frame->most_text ||
            entry->lines > entry->length || (entry->flags & BLOCK_ENDS_LINE && entry->lines == 0)) {
            return false;
        }
        text += entry->length;
    }
    return !(frame->flags & LZ4_FLAG_CONTENT_SIZE) || text == frame->content_size;
}

summary_verdict summary_open(summary_reader *self, const input *from, uint64_t first_block,
                             const lz4_header *frame) {
    const summary_header *header = &self->table.header;
    block_mark marks[MOST_SUMMARY_BLOCKS];
    size_t count;
    self->from = from;
    self->first_block = first_block;
    self->held_page = SIZE_MAX;
    self->pages_read = self->all_pages.length = 0;
    if (!walk_frame(self, marks, &count)) {
        return SUMMARY_NONE;
    }
    const uint64_t start = self->end_mark + (frame->flags & LZ4_FLAG_CONTENT_CHECKSUM ? 8 : 4);
    if (!read_at(self->from, start, &self->table.header, sizeof *header) || header->magic != SUMMARY_MAGIC ||
        header->signature != SUMMARY_SIGNATURE) {
        return SUMMARY_NONE;
    }
    uint8_t *bytes = (uint8_t *)&self->table;
    const size_t size = table_size(header);
    if (!header_is_sound(header, count) || start + 8 + header->size > self->from->size ||
        !read_at(self->from, start + sizeof *header, bytes + sizeof *header, size - sizeof *header + 4)) {
        return SUMMARY_REFUSED;
    }
    self->checksum = load32(bytes + size);
    self->first_page = start + size + 4;
    return self->checksum == xxh32_of(ISA_SCALAR, bytes, size) && entries_fit(&self->table, marks, frame)
               ? SUMMARY_SOUND
               : SUMMARY_REFUSED;
}

static bool page_is_sound(const summary_reader *self, const uint8_t *bytes, size_t page) {
    const size_t size = page_size(&self->table.header, page);
    return load32(bytes + size) == page_checksum(bytes, size, page, self->checksum);
}

static bool read_all_pages(summary_reader *self) {
    const summary_header *header = &self->table.header;
    const size_t size = pages_size(header);
    cz_error unused;
    bool sound = buffer_reserve(&self->all_pages, size, &unused) &&
                 read_at(self->from, self->first_page, self->all_pages.bytes, size);
    for (size_t page = 0; sound && page < page_count(header); page++) {
        sound = page_is_sound(self, self->all_pages.bytes + page_place(header, page), page);
    }
    self->all_pages.length = sound ? size : 0;
    return sound;
}

// Returns NULL if it is damaged.
static const uint8_t *fetch_page(summary_reader *self, size_t page) {
    const summary_header *header = &self->table.header;
    if (page == self->held_page) {
        return self->page;
    }
    if (self->all_pages.length || self->pages_read++ * PAGES_PER_READ > page_count(header)) {
        return self->all_pages.length || read_all_pages(self)
                   ? self->all_pages.bytes + page_place(header, page)
                   : NULL;
    }
    const bool sound = read_at(self->from, self->first_page + page_place(header, page), self->page,
                               page_size(header, page) + 4) &&
                       page_is_sound(self, self->page, page);
    self->held_page = sound ? page : SIZE_MAX;
    return sound ? self->page : NULL;
}

bool summary_row(summary_reader *self, uint32_t row, block_set *blocks) {
    const summary_header *header = &self->table.header;
    const size_t width = header->filtered;
    memset(blocks, 0xFF, sizeof *blocks);
    if (!width) {
        return true;
    }
    const uint8_t *page = fetch_page(self, row / rows_per_page(header));
    const size_t start = row % rows_per_page(header) * width;
    for (size_t done = 0; page && done < width; done += 32) {
        const uint64_t absent = low_bits(~bits_load(page, start + done), min_size(32, width - done));
        blocks->words[done / 64] &= ~(absent << done % 64);
    }
    return page != NULL;
}

void summary_reader_release(summary_reader *self) {
    buffer_free(&self->all_pages);
}
