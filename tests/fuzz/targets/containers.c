// The detection and the readers of every format but the papers' own, and layers of them. Input: a byte that
// chooses the file's suffix, then the file.
#include <string.h>

#include "core/base/memory.h"
#include "core/format/opening.h"
#include "tests/fuzz/fuzz.h"

enum { MOST_TEXT = 1 << 20 };

// Reads the innermost text in steps of `step` bytes. A file that comes in other pieces must give the same.
static bool read_text(const char *path, size_t step, buffer *text) {
    input from;
    opened_text opened;
    cz_error error = {0};
    REQUIRE(input_open(&from, path, &error));
    const opening_rules rules = {.source = {.isa = ISA_SCALAR, .verify = true}};
    bool sound = text_identify(&opened, &from, (input_origin){0}, &rules, &error) &&
                 text_unwrap(&opened, DECODER_FASTEST, &error);
    if (sound) {
        input *inner = text_as_input(&opened, NULL);
        for (size_t count = step; sound && count == step && text->length < MOST_TEXT;
             text->length += sound ? count : 0) {
            sound = buffer_reserve(text, text->length + step, &error) &&
                    input_read(inner, text->bytes + text->length, step, &count, &error);
        }
    }
    text_close(&opened);
    REQUIRE(sound || (error.kind != ERROR_NONE && *error.message));
    input_close(&from);
    return sound && text->length < MOST_TEXT;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const suffixes[] = {".br",    ".lzma", ".lz4",     ".zz",
                                           ".br.gz", ".zip",  ".jsonlz4", ".txt"};
    fuzz_input rest = {data, size};
    const char *suffix = suffixes[take_byte(&rest) % COUNT_OF(suffixes)];
    memory_file stored = memory_file_new(rest.bytes, rest.length);
    memory_file_name(&stored, suffix);
    buffer first = {0}, second = {0};
    if (read_text(stored.path, 1 << 16, &first)) {
        REQUIRE(read_text(stored.path, 509, &second) && first.length == second.length &&
                memcmp(first.bytes, second.bytes, first.length) == 0);
    }
    buffer_free(&first);
    buffer_free(&second);
    memory_file_free(&stored);
    return 0;
}
