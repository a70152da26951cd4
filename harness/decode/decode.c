#include "harness/decode/decode.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/format/lzw/lzw.h"
#include "core/format/pack.h"
#include "harness/support/text.h"

enum { BYTE_CODES = 256 };

typedef struct {
    uint16_t referenced[LZW_CODES];
    uint8_t last_byte[LZW_CODES];
    uint8_t first_byte; // of the latest block
    // Printed, so that the work cannot be optimised away and can be checked.
    uint64_t characters, byte_sum;
} chain_walk;

static void follow_chains(chain_walk *self, const lzw_batch *batch) {
    uint64_t characters = 0, byte_sum = 0;
    for (size_t index = 0; index < batch->count; index++) {
        const size_t entry = batch->first_entry + index;
        const bool completes = batch->grows && !batch->restarts;
        if (completes) {
            // This last byte is right if the code is the entry itself. Otherwise the chain does not read it.
            self->referenced[entry] = (uint16_t)(batch->codes + index)[-1];
            self->last_byte[entry] = self->first_byte;
        }
        uint32_t code = batch->codes[index];
        for (; code >= BYTE_CODES; code = self->referenced[code], characters++) {
            byte_sum += self->last_byte[code];
        }
        byte_sum += code;
        self->first_byte = (uint8_t)code;
        if (completes) {
            self->last_byte[entry] = (uint8_t)code;
        }
    }
    self->characters += characters + batch->count;
    self->byte_sum += byte_sum;
}

// DW-decode of LZgrep's paper: reads the codes of a .Z file and follows each block's referencing chain,
// without writing the text. No search that unfolds every block in this way can be faster.
static bool walk_lzw(input *from, cz_error *error) {
    chain_walk *walk = memory_new(1, sizeof *walk);
    lzw_reader *reader = lzw_reader_new(from);
    lzw_batch batch;
    task_status status;
    while ((status = lzw_next(reader, &batch, error)) == TASK_OK) {
        follow_chains(walk, &batch);
    }
    if (status == TASK_NONE) {
        printf("%" PRIu64 " bytes that sum to %" PRIu64 "\n", walk->characters, walk->byte_sum);
    }
    lzw_reader_free(reader);
    free(walk);
    return status == TASK_NONE;
}

typedef struct {
    output base;
    uint64_t length;
} counted_output;

static int count_bytes(output *self, const uint8_t *bytes, size_t count) {
    (void)bytes;
    ((counted_output *)self)->length += count;
    return 0;
}

// On the threads and with the buffers that a search has.
static bool decode_text(input *from, format_kind format, const source_options *reading, cz_error *error) {
    counted_output text = {.base = {.drain = count_bytes}};
    chunk_source *source = format_open(format, from, reading);
    const pack_options threads = {.threads = format == FORMAT_LZ4 ? cpu_count() : 1};
    const bool done = unpack_source(source, &text.base, &threads, error) && output_flush(&text.base, error);
    source_free(source);
    if (done) {
        printf("%" PRIu64 " bytes\n", text.length);
    }
    return done;
}

static bool decode_file(input *from, const source_options *reading, bool wants_text, cz_error *error) {
    format_kind format;
    if (!format_detect(from, 0, &format, error)) {
        return false;
    }
    if (format != FORMAT_LZW && format != FORMAT_LZ4 && format != FORMAT_GZIP) {
        return error_set(error, ERROR_USAGE, "not a .Z file, an LZ4 file or a gzip file");
    }
    return format == FORMAT_LZW && !wants_text ? walk_lzw(from, error)
                                               : decode_text(from, format, reading, error);
}

bool decode_run(int argc, char **argv, cz_error *error) {
    source_options reading = {.isa = isa_best(), .verify = true};
    bool wants_text = false;
    int next = 1;
    for (; next < argc; next++) {
        if (text_equal(argv[next], "--liblz4") || text_equal(argv[next], "--chains")) {
            reading.decoder = text_equal(argv[next], "--chains") ? DECODER_CLASSIC : DECODER_LIBRARY;
            wants_text |= text_equal(argv[next], "--chains");
        } else if (text_equal(argv[next], "--text")) {
            wants_text = true;
        } else if (text_equal(argv[next], "--no-verify")) {
            reading.verify = false;
        } else {
            break;
        }
    }
    if (next != argc - 1) {
        return error_set(
            error, ERROR_USAGE,
            "decode takes --liblz4, --chains, --no-verify, --text, and then one .Z, LZ4 or gzip file");
    }
    input from;
    bool ok = input_open(&from, argv[next], error);
    if (ok) {
        ok = decode_file(&from, &reading, wants_text, error);
        input_close(&from);
    }
    error->file = argv[next];
    return ok;
}
