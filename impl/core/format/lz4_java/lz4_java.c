// The block stream of lz4-java, which Spark writes. Each block has a header, and an empty block ends a
// stream.
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "core/base/bits.h"
#include "core/format/file_format.h"
#include "core/format/lz4/bare_blocks.h"

#define MAGIC "LZ4Block"
#define CHECKSUM_SEED UINT32_C(0x9747B28C)

// The magic, a byte for the method and the largest block, the sizes of the block and of its text, a checksum.
enum { MAGIC_SIZE = 8, HEADER_SIZE = 21, STORED = 1, COMPRESSED = 2, CHECKSUM_BITS = 28 };

// self->state is 1 after the end of a stream.
static task_status next_block(bare_blocks *self, cz_error *error) {
    const uint64_t start = self->from->offset;
    bool ended = false;
    if (self->state && !input_skip_padding(self->from, &ended, error)) {
        return TASK_FAILED;
    }
    uint8_t header[HEADER_SIZE];
    if (ended || !input_read_exactly(self->from, header, sizeof header, "an lz4-java stream", error)) {
        return ended ? TASK_LAST : TASK_FAILED;
    }
    const uint32_t method = header[8] >> 4, size = load32(header + 9), length = load32(header + 13),
                   checksum = load32(header + 17);
    if (memcmp(header, MAGIC, MAGIC_SIZE) != 0 || length > 1024U << (header[8] & 15) ||
        (!length && (size || checksum)) ||
        !(method == STORED ? size == length : method == COMPRESSED && size <= length + length / 255 + 16)) {
        error_damaged(error, start, "what follows is not a block of an lz4-java stream");
        return TASK_FAILED;
    }
    self->state = length == 0;
    if (length && !bare_block_read(self, size, length, method == STORED, error)) {
        return TASK_FAILED;
    }
    if (self->text.length != length ||
        (length && self->text.bytes && self->verify &&
         low_bits(XXH32(self->text.bytes, length, CHECKSUM_SEED), CHECKSUM_BITS) != checksum)) {
        self->text.length = 0;
        error_damaged(error, start, "an lz4-java block's checksum or length is wrong");
        return TASK_FAILED;
    }
    return TASK_OK;
}

// The magic is a word that text may start with. Its sizes have a high byte that text has not.
static bool bid(input *from, const format_clues *clues, format_bid *bid, cz_error *error) {
    (void)clues;
    static const format_signature word = {MAGIC, MAGIC_SIZE, MAGIC_SIZE, 0};
    bool found;
    opening start;
    if (!signature_found(from, &word, &found, error) || (found && !peek_opening(from, &start, error))) {
        return false;
    }
    *bid = found && !start.is_text ? BID_SURE : BID_NONE;
    return true;
}

static chunk_source *open_source(input *from, const source_options *options) {
    return bare_blocks_new(next_block, from, options);
}

const file_format lz4_java_format = {
    .name = "lz4-java", .suffixes = SUFFIXES(".lz4"), .bid = bid, .open = open_source};
