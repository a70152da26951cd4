#include "core/bitstream/alphabet.h"

symbol_alphabet alphabet_of_text(void) {
    symbol_alphabet alphabet = {.width = 8,
                                .is_text = true,
                                .stage = STAGE_TRANSPOSE,
                                .used = byte_set_range(0, 255),
                                .newline = '\n'};
    for (uint32_t byte = 0; byte < 256; byte++) {
        alphabet.symbol_of[byte] = (uint8_t)byte;
    }
    return alphabet;
}
