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

uint32_t narrowest_twist(uint32_t streams) {
    return streams <= 2 ? streams : streams <= 4 ? 4 : 8;
}
