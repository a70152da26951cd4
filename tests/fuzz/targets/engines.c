// All engines must agree. Input: a byte of options, a byte of choices, the pattern, NUL, the text.
#include "tests/fuzz/fuzz.h"

// Every byte as a code of its own or of the pair that it repeats, with a CLEAR before codes would widen.
static buffer as_lzw(fuzz_input text) {
    buffer file = {0};
    append_bytes(&file, "\x1F\x9D\x90", 3);
    uint32_t bits = 0, held = 0;
    for (size_t at = 0, codes = 0, previous = 0, pair = 0; at < text.length; codes++) {
        const size_t place = codes % 248;
        const bool repeats = place >= 2 && at + 1 < text.length &&
                             memcmp(text.bytes + at, text.bytes + pair, 2) == 0 && previous == pair + 1;
        bits |= (place == 247 ? 256 : repeats ? 257 + place - 2 : text.bytes[at]) << held;
        pair = previous;
        previous = at;
        at += place == 247 ? 0 : repeats ? 2 : 1;
        for (held += 9; held >= 8; held -= 8, bits >>= 8) {
            append_bytes(&file, &bits, 1);
        }
    }
    append_bytes(&file, &bits, held > 0);
    return file;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const format_kind formats[] = {FORMAT_LZ4, FORMAT_LZ1, FORMAT_LZW, FORMAT_REPAIR};
    fuzz_input text = {data, size};
    const regex_options options = regex_options_from(take_byte(&text));
    const uint8_t choice = take_byte(&text);
    const fuzz_input written = take_until(&text, 0);
    const regex_source pattern = {(const char *)written.bytes, written.length};
    const format_kind format = formats[choice % COUNT_OF(formats)];
    const bool is_grammar = format == FORMAT_LZW || format == FORMAT_REPAIR;
    if (!pattern_is_small(pattern, &options, is_grammar && !options.bytes ? 12 : 60)) {
        return 0;
    }
    random_source source = {choice};
    buffer plain, packed;
    container_new(&source, FORMAT_PLAIN, text.bytes, text.length, &plain);
    if (format == FORMAT_LZW) {
        packed = as_lzw(text);
    } else {
        container_new(&source, format, text.bytes, text.length, &packed);
    }
    // Behind a script, a zip's first header is enough to make a decoded text a zip. A regular file needs its
    // directory too.
    const bool may_be_zip = memmem(text.bytes, text.length, "PK\3\4", 4) != NULL;
    REQUIRE(format_of(&plain) != FORMAT_PLAIN || may_be_zip ||
            require_agreement(&plain, FORMAT_PLAIN, pattern, &options, choice) ==
                require_agreement(&packed, format, pattern, &options, choice));
    buffer_free(&plain);
    buffer_free(&packed);
    return 0;
}
