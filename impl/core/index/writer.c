#include "core/index/writer.h"

#include <assert.h>

#include "core/format/lz4/header.h"

// A block's entry and filter take this many thousandths of its text. Smaller blocks than czpack's usual ones
// compress a little worse, and the two together are to stay within 3%.
enum { SUMMARY_PER_MILLE = 22, FEWEST_ROWS = 256 };

summary_writer summary_writer_for(size_t block_size) {
    const size_t bits = block_size * 8 * SUMMARY_PER_MILLE / 1000 * PAGE_BITS / (PAGE_BITS + 32);
    const uint32_t rows = (uint32_t)max_size(bits - min_size(bits, 8 * sizeof(summary_entry)), FEWEST_ROWS);
    const uint32_t zone_rows = (uint32_t)min_size(ZONE_COUNT, rows / 8);
    return (summary_writer){.block_size = block_size,
                            .table.header = {.magic = SUMMARY_MAGIC,
                                             .signature = SUMMARY_SIGNATURE,
                                             .version = SUMMARY_VERSION,
                                             .shape = {zone_rows, rows - zone_rows}}};
}

void summary_writer_release(summary_writer *self) {
    buffer_free(&self->planes);
}

static size_t plane_size(const summary_header *header) {
    return ((size_t)filter_rows(header->shape) + 7) / 8 * 8;
}

bool summary_writer_add(summary_writer *self, summary_entry entry, const uint8_t *bits, cz_error *error) {
    summary_header *header = &self->table.header;
    assert(header->blocks < MOST_SUMMARY_BLOCKS && (!bits || header->filtered == header->blocks));
    entry.place = self->next_place;
    self->next_place += (entry.size_field & ~LZ4_STORED_BIT) + 8;
    self->table.entries[header->blocks++] = entry;
    if (!bits) {
        return true;
    }
    const size_t size = plane_size(header), shift = header->filtered++ % 8;
    if (shift == 0) {
        if (!buffer_reserve(&self->planes, self->planes.length + size, error)) {
            return false;
        }
        memset(self->planes.bytes + self->planes.length, 0, size);
        self->planes.length += size;
    }
    uint8_t *plane = self->planes.bytes + self->planes.length - size;
    for (size_t row = 0; row < size; row += 8) {
        store64(plane + row, load64(plane + row) | (load64(bits + row) & EACH_BYTE) << shift);
    }
    return true;
}

static void write_page(const summary_writer *self, size_t page, uint32_t table_checksum, output *to) {
    const summary_header *header = &self->table.header;
    const size_t width = header->filtered, stride = plane_size(header), size = page_size(header, page);
    const size_t first = page * rows_per_page(header);
    const size_t rows = min_size(rows_per_page(header), filter_rows(header->shape) - first);
    uint8_t bytes[PAGE_BITS / 8 + 16] = {0}, row[MOST_SUMMARY_BLOCKS / 8 + 8] = {0};
    for (size_t index = 0; index < rows; index++) {
        for (size_t plane = 0; 8 * plane < width; plane++) {
            row[plane] = self->planes.bytes[plane * stride + first + index];
        }
        bits_append(bytes, index * width, row, 0, width);
    }
    bits_store(bytes, rows * width, 0);
    store32(bytes + size, page_checksum(bytes, size, page, table_checksum));
    output_bytes(to, bytes, size + 4);
}

void summary_writer_flush(summary_writer *self, output *to) {
    summary_header *header = &self->table.header;
    if (!header->blocks) {
        return;
    }
    size_t text = 0;
    for (size_t block = 0; block < header->blocks; block++) {
        text += self->table.entries[block].length;
    }
    // In a small frame, a filter for a short last block would be much of the cost.
    header->filtered -= text < header->filtered * (self->block_size - self->block_size / 8);
    const size_t size = table_size(header);
    header->size = (uint32_t)(size - 8 + 4 + pages_size(header));
    const uint32_t checksum = xxh32_of(ISA_SCALAR, (const uint8_t *)&self->table, size);
    output_bytes(to, &self->table, size);
    output_bytes(to, &checksum, sizeof checksum);
    for (size_t page = 0; page < page_count(header); page++) {
        write_page(self, page, checksum, to);
    }
    header->blocks = header->filtered = self->next_place = 0;
    self->planes.length = 0;
}
