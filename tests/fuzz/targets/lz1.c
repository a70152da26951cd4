// The .lz1 reader, as text and as class streams of every width. Input: a byte of choices, then the file,
// whose headers are given right checksums.
#include <xxhash.h>

#include "core/format/lz1/lz1.h"
#include "lz1/pack.h"
#include "tests/fuzz/fuzz.h"

enum { MOST_TEXT = 1 << 20, SEALED_SIZE = LZ1_HEADER_SIZE - 4 };

// Returns the text that the chunks promise.
static uint64_t seal(buffer *file) {
    uint64_t promised = 0;
    size_t triple_size = 0;
    for (size_t at = 0; at + LZ1_HEADER_SIZE <= file->length; at += LZ1_HEADER_SIZE) {
        uint8_t *header = file->bytes + at;
        if (!triple_size) {
            triple_size = lz1_triple_size(header[9]);
        } else {
            const size_t size = min_size(load32(header) * triple_size, file->length - at - LZ1_HEADER_SIZE);
            store32(header + 16, XXH32(header + LZ1_HEADER_SIZE, size, 0));
            promised += load32(header + 4);
            triple_size = load32(header) ? triple_size : 0;
            at += size;
        }
        store32(header + SEALED_SIZE, XXH32(header, SEALED_SIZE, 0));
    }
    return promised;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input rest = {data, size};
    const uint8_t choice = take_byte(&rest);
    buffer file = {0}, listing;
    append_bytes(&file, rest.bytes, rest.length);
    if (seal(&file) <= MOST_TEXT && format_of(&file) == FORMAT_LZ1) {
        require_agreement_on_file(&file, FORMAT_LZ1, choice);
        cz_error error;
        try_packer(lz1_dump, &(pack_options){.threads = 1, .isa = isa_best()}, file.bytes, file.length,
                   &listing, &error);
        buffer_free(&listing);
    }
    buffer_free(&file);
    return 0;
}
