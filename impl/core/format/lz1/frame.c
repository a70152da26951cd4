#include "core/base/hash/xxh32.h"
#include "core/format/lz1/lz1.h"

// Both kinds of header end in a checksum of the rest.
enum { CHECKED_SIZE = LZ1_HEADER_SIZE - 4, READ_STEP = 4 << 20 };

static void seal(uint8_t header[LZ1_HEADER_SIZE]) {
    store32(header + CHECKED_SIZE, xxh32_of(ISA_SCALAR, header, CHECKED_SIZE));
}

void lz1_write_header(uint8_t to[LZ1_HEADER_SIZE], const lz1_settings *settings) {
    store64(to, load64((const uint8_t *)LZ1_MAGIC));
    store32(to + 8, LZ1_VERSION | (uint32_t)settings->encoding << 8);
    store32(to + 12, settings->search_buffer | settings->look_ahead << 16);
    store32(to + 16, settings->chunk_size);
    seal(to);
}

void lz1_write_chunk_header(uint8_t to[LZ1_HEADER_SIZE], const lz1_chunk_header *header) {
    store32(to, header->entries);
    store32(to + 4, header->length);
    store64(to + 8, header->place);
    store32(to + 16, header->checksum);
    seal(to);
}

static bool read_sealed(input *from, uint8_t header[LZ1_HEADER_SIZE], const char *what, cz_error *error) {
    return input_read_exactly(from, header, LZ1_HEADER_SIZE, what, error) &&
           (load32(header + CHECKED_SIZE) == xxh32_of(ISA_SCALAR, header, CHECKED_SIZE) ||
            error_damaged(error, from->offset - LZ1_HEADER_SIZE, "the checksum of %s is wrong", what));
}

static bool read_header(lz1_framer *self, cz_error *error) {
    const uint64_t start = self->from->offset;
    uint8_t header[LZ1_HEADER_SIZE];
    if (!read_sealed(self->from, header, "an LZ1 header", error)) {
        return false;
    }
    if (memcmp(header, LZ1_MAGIC, LZ1_MAGIC_SIZE) != 0) {
        return error_damaged(error, start, "what follows is not an LZ1 stream");
    }
    if (header[8] != LZ1_VERSION) {
        return error_set(error, ERROR_UNSUPPORTED,
                         "the file has LZ1 version %u, and this czgrep reads version %d", header[8],
                         LZ1_VERSION);
    }
    self->settings = (lz1_settings){header[9], load16(header + 12), load16(header + 14), load32(header + 16)};
    self->started = self->in_stream = true;
    self->place = 0;
    return ((header[9] == LZ1_12_BITS || header[9] == LZ1_16_BITS) && load16(header + 10) == 0 &&
            self->settings.chunk_size <= LZ1_LARGEST_CHUNK) ||
           error_damaged(error, start + 9, "the LZ1 header has an unknown encoding or an impossible value");
}

static bool read_chunk(lz1_framer *self, lz1_chunk *chunk, cz_error *error) {
    uint8_t bytes[LZ1_HEADER_SIZE];
    if (!read_sealed(self->from, bytes, "an LZ1 chunk header", error)) {
        return false;
    }
    const lz1_chunk_header header = {load32(bytes), load32(bytes + 4), load64(bytes + 8), load32(bytes + 16)};
    if (header.place != self->place || header.length > self->settings.chunk_size ||
        header.entries > header.length ||
        header.length > (uint64_t)header.entries * (self->settings.look_ahead + 1)) {
        return error_damaged(error, self->from->offset - LZ1_HEADER_SIZE,
                             "an LZ1 chunk is out of place, or has impossible sizes");
    }
    chunk->settings = self->settings;
    chunk->header = header;
    chunk->file_offset = self->from->offset;
    self->place += header.length;
    self->in_stream = header.entries > 0;
    // The buffer grows as triples arrive, so a header cannot make it large by itself.
    buffer *triples = &chunk->triples;
    const size_t size = header.entries * lz1_triple_size(self->settings.encoding);
    for (triples->length = 0; triples->length < size;) {
        const size_t step = min_size(size - triples->length, READ_STEP);
        if (!buffer_reserve(triples, triples->length + step, error) ||
            !input_read_exactly(self->from, triples->bytes + triples->length, step, "an LZ1 chunk", error)) {
            return false;
        }
        triples->length += step;
    }
    return true;
}

task_status lz1_next_chunk(lz1_framer *self, lz1_chunk *chunk, cz_error *error) {
    do {
        const uint64_t start = self->from->offset;
        bool ended = false;
        if (self->started && !self->in_stream && !input_skip_padding(self->from, &ended, error)) {
            return TASK_FAILED;
        }
        if (ended) {
            return TASK_NONE;
        }
        if (self->from->offset > start) {
            error_damaged(error, start, "what follows is not an LZ1 stream");
            return TASK_FAILED;
        }
        if ((!self->in_stream && !read_header(self, error)) || !read_chunk(self, chunk, error)) {
            return TASK_FAILED;
        }
    } while (!self->in_stream);
    return TASK_OK;
}

bool lz1_verify_chunk(const lz1_chunk *chunk, cpu_isa isa, cz_error *error) {
    return xxh32_of(isa, chunk->triples.bytes, chunk->triples.length) == chunk->header.checksum ||
           error_damaged(error, chunk->file_offset, "an LZ1 chunk's checksum is wrong");
}
