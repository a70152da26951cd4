#include "core/bitstream/alphabet.h"

#include <string.h>

symbol_alphabet alphabet_of_text(void) {
    symbol_alphabet alphabet = {.width = 8, .is_text = true, .used = byte_set_range(0, 255), .newline = '\n'};
    for (uint32_t byte = 0; byte < 256; byte++) {
        alphabet.symbol_of[byte] = (uint8_t)byte;
    }
    return alphabet;
}

symbol_alphabet alphabet_of_byte_codes(const byte_alphabet *codes, uint32_t width) {
    symbol_alphabet alphabet = {
        .width = width, .used = byte_set_range(0, codes->code_count - 1), .newline = NEWLINE_CODE};
    memcpy(alphabet.symbol_of, codes->code_of, sizeof alphabet.symbol_of);
    return alphabet;
}

static uint32_t narrowest_twist(uint32_t streams) {
    return streams <= 2 ? streams : streams <= 4 ? 4 : streams <= 8 ? 8 : 16;
}

uint32_t twist_for(uint32_t streams, uint32_t forced, cz_error *error) {
    const uint32_t width = forced ? forced : streams > 8 ? 8 : narrowest_twist(streams);
    if (width < streams) {
        error_set(error, ERROR_UNSUPPORTED,
                  "the pattern has %u class streams, more than twist width %u holds", streams, width);
        return 0;
    }
    return width;
}

// NonFinal is either one more code among the multiplexed ones, or a stream of its own. The narrower twist
// wins, and the own stream on a tie, because it then needs no decoding.
uint32_t char_code_streams(const char_alphabet *codes) {
    const uint32_t as_code = codes->streams + (codes->code_count == 1U << codes->streams);
    const uint32_t as_stream = codes->streams + 1;
    return narrowest_twist(as_code) < narrowest_twist(as_stream) ? as_code : as_stream;
}

// The NonFinal symbol has every bit set. Where the width has a bit to spare, no code has that top bit, so
// the formula for NonFinal comes out as that one plane: both of the thesis's ways have this one form.
symbol_alphabet alphabet_of_char_codes(const char_alphabet *codes, uint32_t width) {
    symbol_alphabet alphabet = {.width = width,
                                .used = byte_set_range(0, codes->code_count - 1),
                                .newline = NEWLINE_CODE,
                                .characters = codes,
                                .nonfinal = (uint8_t)((1U << width) - 1)};
    byte_set_add(&alphabet.used, alphabet.nonfinal);
    for (uint32_t byte = 0; byte < 256; byte++) {
        alphabet.symbol_of[byte] =
            (uint8_t)(byte < 0x80 ? char_run_of(codes, byte)->code : codes->other_code);
    }
    return alphabet;
}

bool char_codes_beyond_ascii(const regex *pattern, const char_alphabet *codes) {
    const char_run *last = &codes->runs[codes->run_count - 1];
    return pattern->unicode && (last->first > 0x80 || last->code != codes->other_code);
}
