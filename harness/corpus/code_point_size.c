#include "harness/corpus/code_point_size.h"

#include <lz4.h>

#include "core/format/lz4/block.h"
#include "core/format/lz4/frame.h"
#include "harness/support/files.h"

enum { FULL_NIBBLE = 15, FULL_BYTE = 255, OFFSET_SIZE = 2 };

static size_t read_length(const uint8_t **at, size_t nibble) {
    size_t length = nibble;
    for (bool more = nibble == FULL_NIBBLE; more; (*at)++) {
        length += **at;
        more = **at == FULL_BYTE;
    }
    return length;
}

// The bytes that a length code needs beyond its nibble.
static size_t extension_size(size_t code) {
    return code < FULL_NIBBLE ? 0 : 1 + (code - FULL_NIBBLE) / FULL_BYTE;
}

// A byte that cannot begin a longer code point stands for itself.
static size_t declared_length(uint8_t first) {
    return first < 0xC2 || first > 0xF4 ? 1 : first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
}

// Counts the code points that begin at `implied` or later. Returns whether the run ends with a whole one.
static bool count_code_points(const uint8_t *run, size_t length, size_t implied, size_t *count) {
    size_t at = 0;
    for (*count = 0; at < length; at += declared_length(run[at])) {
        *count += at >= implied;
    }
    return at == length;
}

size_t code_point_block_size(const uint8_t *block, size_t size, const uint8_t *text) {
    size_t recoded = 0, code;
    for (const uint8_t *at = block, *end = block + size; at < end;) {
        const uint8_t token = *at++;
        const size_t literal_length = read_length(&at, token >> 4);
        if (!count_code_points(text, literal_length, 0, &code)) {
            return size;
        }
        recoded += 1 + extension_size(code) + literal_length;
        text += literal_length;
        at += literal_length;
        if (at == end) {
            break;
        }
        at += OFFSET_SIZE;
        const size_t match_length = LZ4_MIN_MATCH + read_length(&at, token & FULL_NIBBLE);
        if (!count_code_points(text, match_length, LZ4_MIN_MATCH, &code)) {
            return size;
        }
        recoded += OFFSET_SIZE + extension_size(code);
        text += match_length;
    }
    return recoded;
}

static bool add_saving(const lz4_block *block, const buffer *data, buffer *text, uint64_t *saved,
                       cz_error *error) {
    if (block->ends_frame || block->stored) {
        return true;
    }
    if (!buffer_reserve(text, block->most_text, error)) {
        return false;
    }
    const uint8_t *bytes = data->bytes + block->data;
    if (LZ4_decompress_safe((const char *)bytes, (char *)text->bytes, (int)block->size,
                            (int)block->most_text) < 0) {
        return error_damaged(error, block->file_offset, "an LZ4 block that does not decode by itself");
    }
    *saved += block->size - code_point_block_size(bytes, block->size, text->bytes);
    return true;
}

bool code_point_size(const char *path, uint64_t *bytes, cz_error *error) {
    input from;
    if (!input_open(&from, path, error)) {
        return error_blame(error, path);
    }
    lz4_framer framer = {.from = &from};
    buffer data = {0}, text = {0};
    lz4_block block;
    uint64_t saved = 0;
    task_status status;
    do {
        data.length = 0;
        status = lz4_next_block(&framer, &data, &block, error);
    } while (status == TASK_OK && add_saving(&block, &data, &text, &saved, error));
    *bytes = from.size - saved;
    buffer_free(&data);
    buffer_free(&text);
    input_close(&from);
    return status == TASK_NONE || error_blame(error, path);
}
