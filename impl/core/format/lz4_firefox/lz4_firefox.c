// Firefox's .jsonlz4: a magic, the text's length, and one LZ4 block to the end of the file.
#include "core/base/bits.h"
#include "core/format/file_format.h"
#include "core/format/lz4/bare_blocks.h"

enum { HEADER_SIZE = 12, MOST_TEXT = 1 << 30 };

static task_status next_block(bare_blocks *self, cz_error *error) {
    uint8_t header[HEADER_SIZE];
    if (!input_read_exactly(self->from, header, sizeof header, "the header of Firefox's LZ4", error)) {
        return TASK_FAILED;
    }
    const size_t length = load32(header + 8);
    if (length > MOST_TEXT) {
        error_set(error, ERROR_UNSUPPORTED, "the text of Firefox's LZ4 is over the limit of 1 GiB");
        return TASK_FAILED;
    }
    // The block has no size, so it is read as one that is cut, and the text's length tells whether it was.
    self->may_be_padded = true;
    bare_block_read(self, 2 * (size_t)MOST_TEXT, length, false, error);
    return error->kind == ERROR_DAMAGED && self->text.length == length && self->data.length &&
                   (length || self->data.length == 1)
               ? TASK_LAST
               : TASK_FAILED;
}

static chunk_source *open_source(input *from, const source_options *options) {
    return bare_blocks_new(next_block, from, options);
}

const file_format lz4_firefox_format = {.name = "lz4-firefox",
                                        .suffixes = SUFFIXES(".jsonlz4", ".mozlz4", ".baklz4"),
                                        .signatures = SIGNATURES({"mozLz40\0", 8, 8, 0}),
                                        .open = open_source};
