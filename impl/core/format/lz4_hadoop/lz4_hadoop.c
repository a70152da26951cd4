// Hadoop's Lz4Codec. A record is the length of its text, and then LZ4 blocks, each after its size, until they
// have made that much. The numbers have four bytes, the highest first. There is no magic and no checksum.
#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/memory.h"
#include "core/format/file_format.h"
#include "core/format/lz4/bare_blocks.h"
#include "core/format/lz4/block.h"
#include "core/format/lz4/cut_block.h"

// Hadoop's blocks hold 256 KB unless it is configured otherwise.
enum { LARGEST_BLOCK = 64 << 20, SMALLEST_SPLIT_BLOCK = 512 };

static size_t number_at(const uint8_t *bytes) {
    return __builtin_bswap32(load32(bytes));
}

static bool block_fits(size_t size, size_t length) {
    return size && size <= LARGEST_BLOCK && size <= length + length / 255 + 16;
}

// White space may follow the last record. Zeros are empty records.
static bool find_record(input *from, bool *ended, cz_error *error) {
    const uint8_t *bytes;
    size_t count;
    if (!input_peek(from, 4, &bytes, &count, error)) {
        return false;
    }
    bool padded = count == 0 || bytes[0];
    for (size_t at = 0; at < min_size(count, 4); at++) {
        padded &= is_padding(bytes[at]);
    }
    const uint64_t start = from->offset;
    *ended = false;
    return !padded || (input_skip_padding(from, ended, error) &&
                       (*ended || error_damaged(error, start, "what follows is not a Hadoop LZ4 record")));
}

// self->state is the text that the record still owes.
static task_status next_block(bare_blocks *self, cz_error *error) {
    bool ended = false;
    uint8_t number[4];
    if ((!self->state && !find_record(self->from, &ended, error)) ||
        (!ended && !input_read_exactly(self->from, number, sizeof number, "a Hadoop LZ4 record", error))) {
        return TASK_FAILED;
    }
    if (ended || !self->state) {
        self->state = ended ? 0 : number_at(number);
        return ended ? TASK_LAST : TASK_OK;
    }
    if (!block_fits(number_at(number), self->state)) {
        error_damaged(error, self->from->offset - 4, "a Hadoop LZ4 block has an impossible size");
        return TASK_FAILED;
    }
    const bool sound =
        bare_block_read(self, number_at(number), min_size(self->state, LARGEST_BLOCK), false, error);
    self->state -= self->text.length;
    return sound ? TASK_OK : TASK_FAILED;
}

// Decodes as much of the first block as the opening has. In other data a match soon points before the start.
static bool starts_with_block(const opening *start) {
    const size_t length = number_at(start->bytes), size = number_at(start->bytes + 4),
                 count = min_size(size, start->count - 8);
    const size_t most = min_size(length, 255 * count);
    uint8_t *block = memory_new(INPUT_PEEK_SIZE + most + 2 * BUFFER_PADDING, 1);
    memcpy(block, start->bytes + 8, count);
    lz4_cursor cursor = {.block = block,
                         .size = count < size ? lz4_close_cut_block(block, count) : size,
                         .out = block + INPUT_PEEK_SIZE + BUFFER_PADDING,
                         .limit = most};
    const bool sound = lz4_copy_bytes_scalar(&cursor, block, cursor.size) == LZ4_DONE;
    free(block);
    // Of an archive's member only so much is seen, and literals make less text than they take.
    const bool goes_on = count < size && start->count >= SMALLEST_SPLIT_BLOCK;
    return sound && (cursor.written == length || cursor.written >= SMALLEST_SPLIT_BLOCK || goes_on);
}

static bool bid(input *from, const format_clues *clues, format_bid *bid, cz_error *error) {
    opening start;
    if (!input_peek(from, 1, &start.bytes, &start.count, error)) {
        return false;
    }
    if (!start.count || (start.bytes[0] >= '\t' && !clues->named)) {
        return true;
    }
    if (!peek_opening(from, &start, error)) {
        return false;
    }
    const bool is_empty = clues->named && start.count == 4 && !number_at(start.bytes);
    if (is_empty || (start.count > 8 && block_fits(number_at(start.bytes + 4), number_at(start.bytes)) &&
                     starts_with_block(&start))) {
        *bid = BID_SURE;
    }
    return true;
}

static chunk_source *open_source(input *from, const source_options *options) {
    return bare_blocks_new(next_block, from, options);
}

const file_format lz4_hadoop_format = {
    .name = "lz4-hadoop", .suffixes = SUFFIXES(".lz4"), .bid = bid, .open = open_source};
