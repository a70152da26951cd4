// The .lz1 container: chunks of (offset, length, next byte) triples. docs/formats.md specifies it.
#pragma once

#include "core/base/bits.h"
#include "core/base/buffer.h"
#include "core/format/source.h"

#define LZ1_MAGIC                                                                                            \
    "\x89LZ1\x8A"                                                                                            \
    "cz\x1A"

enum { LZ1_VERSION = 1, LZ1_MAGIC_SIZE = 8, LZ1_HEADER_SIZE = 24, LZ1_LARGEST_CHUNK = 1 << 30 };

// The paper's option byte.
typedef enum { LZ1_12_BITS = 1, LZ1_16_BITS = 2 } lz1_encoding;

typedef struct {
    uint32_t offset, length; // both 0 when nothing matched
} lz1_match;

// A triple's last byte is its next byte.
ALWAYS_INLINE size_t lz1_triple_size(lz1_encoding encoding) {
    return encoding == LZ1_12_BITS ? 4 : 5;
}

ALWAYS_INLINE lz1_match lz1_read_match(const uint8_t *triple, lz1_encoding encoding) {
    return encoding == LZ1_12_BITS
               ? (lz1_match){(triple[0] & 0xF0U) << 4 | triple[1], (triple[0] & 0x0FU) << 8 | triple[2]}
               : (lz1_match){load16(triple), load16(triple + 2)};
}

// Writes four bytes, of which the next byte may replace the last.
ALWAYS_INLINE void lz1_write_match(uint8_t *triple, lz1_encoding encoding, lz1_match match) {
    store32(triple, encoding == LZ1_12_BITS ? (match.offset >> 8) << 4 | match.length >> 8 |
                                                  (match.offset & 0xFF) << 8 | (match.length & 0xFF) << 16
                                            : match.offset | match.length << 16);
}

// Whether a triple may follow `written` bytes of a chunk of `length`.
ALWAYS_INLINE bool lz1_match_fits(lz1_match match, size_t written, size_t length) {
    return match.offset <= written && match.length < length - written &&
           (match.offset == 0) == (match.length == 0);
}

typedef struct {
    lz1_encoding encoding;
    uint32_t search_buffer, look_ahead, chunk_size;
} lz1_settings;

typedef struct {
    uint32_t entries, length; // triples, and bytes of text; both 0 at the end of a stream
    uint64_t place;           // of its text in the stream's
    uint32_t checksum;        // of its triples
} lz1_chunk_header;

void lz1_write_header(uint8_t to[LZ1_HEADER_SIZE], const lz1_settings *settings);
void lz1_write_chunk_header(uint8_t to[LZ1_HEADER_SIZE], const lz1_chunk_header *header);

typedef struct {
    lz1_settings settings;
    lz1_chunk_header header;
    uint64_t file_offset; // of the triples
    buffer triples;
} lz1_chunk;

typedef struct {
    input *from;
    bool started, in_stream;
    lz1_settings settings;
    uint64_t place;
} lz1_framer;

// Reads the next chunk that has text. Returns TASK_NONE at a clean end. Headers are verified; triples are
// not.
task_status lz1_next_chunk(lz1_framer *self, lz1_chunk *chunk, cz_error *error);
bool lz1_verify_chunk(const lz1_chunk *chunk, cpu_isa isa, cz_error *error);

// How triples become symbols. `out` has room for the chunk, and is padded like a buffer.
typedef struct lz1_decoder {
    uint32_t width;
    size_t scratch_size;
    // Decodes triples [first, end) after `*written` symbols, and returns the first that does not fit, or
    // `end`.
    size_t (*step)(const struct lz1_decoder *self, const lz1_chunk *chunk, size_t first, size_t end,
                   uint8_t *out, size_t *written, uint8_t *scratch);
} lz1_decoder;

// The most triples in one step.
enum { LZ1_STEP = 4096 };

// Decodes all of a chunk's text into `text`.
bool lz1_chunk_text(const lz1_chunk *chunk, buffer *text, cz_error *error);

chunk_source *lz1_text_source_new(input *from, const source_options *options);
// `classes` must outlive the source.
chunk_source *lz1_class_source_new(input *from, const source_options *options, const lz1_decoder *classes);
