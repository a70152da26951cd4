// The .Z and .rp readers, under decompress, slp and lzgrep. Input: a byte of choices, then the file.
#include "core/base/bits.h"
#include "tests/fuzz/fuzz.h"

enum { MOST_TEXT = 1 << 20 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input rest = {data, size};
    const uint8_t choice = take_byte(&rest);
    buffer file = {0};
    append_bytes(&file, rest.bytes, rest.length);
    // A few bytes of grammar may truly hold gigabytes.
    if (file.length >= 4 && load32(file.bytes) <= MOST_TEXT) {
        require_agreement_on_file(&file, FORMAT_REPAIR, choice);
    } else if (format_of(&file) == FORMAT_LZW) {
        require_agreement_on_file(&file, FORMAT_LZW, choice);
    }
    buffer_free(&file);
    return 0;
}
