#include "core/format/file_format.h"
#include "core/format/lzw/lzw.h"

// An entry is a string of the text and the byte after it. Each code gives a byte at least, so few entries are
// made.
static void append_codes(const lzw_batch *batch, uint16_t starts[], uint16_t lengths[], uint16_t *last,
                         buffer *text) {
    for (size_t index = 0; index < batch->count && text->length < INPUT_PEEK_SIZE; index++) {
        const uint32_t code = batch->codes[index];
        if (batch->grows) {
            starts[batch->first_entry + index] = (uint16_t)(text->length - *last);
            lengths[batch->first_entry + index] = (uint16_t)(*last + 1);
        }
        *last = code < TERMINALS ? 1 : lengths[code];
        for (size_t at = 0; at < *last && text->length < INPUT_PEEK_SIZE; at++) {
            text->bytes[text->length++] = code < TERMINALS ? (uint8_t)code : text->bytes[starts[code] + at];
        }
    }
}

static bool glimpse(const input *from, buffer *start) {
    enum { ENTRIES = TERMINALS + 1 + INPUT_PEEK_SIZE };
    uint16_t starts[ENTRIES], lengths[ENTRIES], last = 0;
    input copy = *from;
    lzw_reader *reader = lzw_reader_new(&copy);
    lzw_batch batch;
    cz_error unused;
    task_status status = buffer_reserve(start, INPUT_PEEK_SIZE, &unused) ? TASK_OK : TASK_FAILED;
    while (status == TASK_OK && start->length < INPUT_PEEK_SIZE &&
           (status = lzw_next(reader, &batch, &unused)) == TASK_OK) {
        append_codes(&batch, starts, lengths, &last, start);
    }
    lzw_reader_free(reader);
    return status != TASK_FAILED;
}

const file_format lzw_format = {.name = "lzw",
                                .suffixes = SUFFIXES(".Z"),
                                .signatures = SIGNATURES({"\x1F\x9D", 2, 2, 0}),
                                .open = lzw_source_new,
                                .glimpse = glimpse};
