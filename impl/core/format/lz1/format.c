#include "core/format/file_format.h"
#include "core/format/lz1/lz1.h"

// Too little may be left to hold a magic, and even an empty text makes a longer .lz1.
static bool bid(input *from, const format_clues *clues, format_bid *bid, cz_error *error) {
    (void)bid;
    const uint8_t *bytes;
    size_t count = 2;
    return (!clues->named || input_peek(from, 2, &bytes, &count, error)) &&
           (count >= 2 || error_damaged(error, count, "the file is cut short inside an LZ1 header"));
}

const file_format lz1_format = {.name = "lz1",
                                .suffixes = SUFFIXES(".lz1"),
                                .signatures = SIGNATURES({LZ1_MAGIC, LZ1_MAGIC_SIZE, 2, 0}),
                                .bid = bid,
                                .open = lz1_text_source_new};
