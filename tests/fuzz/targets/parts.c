// gzip, zstd, bzip2, xz and .Z in parts, against the usual way. Input: a byte of choices, then the file.
#include "tests/fuzz/fuzz.h"
#include "tests/support/part_check.h"

enum { MOST_TEXT = 1 << 20 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input rest = {data, size};
    const uint8_t choice = take_byte(&rest);
    buffer file = {0};
    append_bytes(&file, rest.bytes, rest.length);
    const format_kind format = format_of(&file);
    if ((format >= FORMAT_GZIP && format <= FORMAT_BZIP2) || format == FORMAT_LZW) {
        REQUIRE(check_parts(&file, format, 1 + 37U * (choice >> 2), choice & 1 ? ISA_SCALAR : isa_widest(), 1,
                            choice & 2, MOST_TEXT)
                    .agrees);
    }
    buffer_free(&file);
    return 0;
}
