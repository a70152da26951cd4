// DW-decode of LZgrep's paper: reads the codes of a .Z file and follows each block's referencing chain,
// without writing the text. No search that unfolds every block in this way can be faster.
#include <inttypes.h>
#include <stdlib.h>

#include "core/format/lzw.h"
#include "harness/commands.h"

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

static bool walk_file(input *from, cz_error *error) {
    const uint8_t *magic;
    size_t count;
    if (!input_peek(from, 2, &magic, &count, error)) {
        return false;
    }
    if (count < 2 || magic[0] != 0x1F || magic[1] != 0x9D) {
        return error_set(error, ERROR_USAGE, "not a .Z file");
    }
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

verdict command_decode(workspace *space, int argc, char **argv, cz_error *error) {
    (void)space;
    if (argc != 2) {
        error_set(error, ERROR_USAGE, "decode takes one .Z file");
        return VERDICT_ERROR;
    }
    input from;
    bool ok = input_open(&from, argv[1], error);
    if (ok) {
        ok = walk_file(&from, error);
        input_close(&from);
    }
    return ok || error_blame(error, argv[1]) ? VERDICT_GOOD : VERDICT_ERROR;
}
