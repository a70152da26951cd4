// LZ4 as text and as class streams of every width, and our decoder against liblz4. Input: a byte of choices
// and one of flags, then a whole file, or blocks that each follow a byte with their length in units of 8.
#include <lz4.h>
#include <lz4frame.h>
#include <xxhash.h>

#include "core/base/bits.h"
#include "tests/fuzz/fuzz.h"

enum { IS_RAW = 1, IS_LINKED = 2, LAST_IS_STORED = 4, MOST_TEXT = 1 << 20 };

// A fuzzer would seldom get past the header's checksum.
static buffer as_frame(fuzz_input blocks, uint8_t flags) {
    buffer file = {0};
    uint8_t header[] = {0x04, 0x22, 0x4D, 0x18, flags & IS_LINKED ? 0x40 : 0x60, 0x40, 0};
    header[6] = XXH32(header + 4, 2, 0) >> 8;
    append_bytes(&file, header, sizeof header);
    while (blocks.length > 1) {
        const size_t units = take_byte(&blocks),
                     length = units ? min_size(8 * units, blocks.length) : blocks.length;
        const uint32_t word = length | ((flags & LAST_IS_STORED) && length == blocks.length ? 0x80000000 : 0);
        append_bytes(&file, &word, sizeof word);
        append_bytes(&file, blocks.bytes, length);
        blocks = (fuzz_input){blocks.bytes + length, blocks.length - length};
    }
    append_bytes(&file, "\0\0\0", 4);
    return file;
}

// Returns the length of the text, or SIZE_MAX.
static size_t unpack_with_liblz4(const buffer *file, uint8_t *text) {
    LZ4F_dctx *context;
    LZ4F_createDecompressionContext(&context, LZ4F_VERSION);
    size_t at = 0, length = 0, wanted = 1;
    for (size_t in = 1, out = 1; !LZ4F_isError(wanted) && (in || out) && (wanted || at < file->length);
         at += in, length += out) {
        in = file->length - at;
        out = MOST_TEXT - length;
        wanted = LZ4F_decompress(context, text + length, &out, file->bytes + at, &in, NULL);
    }
    LZ4F_freeDecompressionContext(context);
    return wanted ? SIZE_MAX : length;
}

// liblz4 accepts an offset of 0, which we refuse. We accept legacy frames, and a block whose last match is
// too near its end.
static void compare_with_liblz4(const buffer *file) {
    static uint8_t theirs[MOST_TEXT];
    const size_t length = unpack_with_liblz4(file, theirs);
    buffer ours;
    cz_error error;
    const bool unpacked = try_packer(unpack, &(pack_options){.threads = 1, .isa = isa_best()}, file->bytes,
                                     file->length, &ours, &error);
    if (length != SIZE_MAX && unpacked) {
        REQUIRE(ours.length == length && memcmp(ours.bytes, theirs, length) == 0);
    } else if (length != SIZE_MAX) {
        REQUIRE(strstr(error.message, "points outside") && memmem(file->bytes, file->length, "\0", 2));
    }
    buffer_free(&ours);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input rest = {data, size};
    const uint8_t choice = take_byte(&rest), flags = take_byte(&rest);
    buffer file = {0};
    if (flags & IS_RAW) {
        append_bytes(&file, rest.bytes, rest.length);
    } else {
        file = as_frame(rest, flags);
    }
    if (format_of(&file) == FORMAT_LZ4) {
        compare_with_liblz4(&file);
        require_agreement_on_file(&file, FORMAT_LZ4, choice);
    }
    buffer_free(&file);
    return 0;
}
