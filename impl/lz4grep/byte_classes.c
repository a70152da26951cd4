#include "lz4grep/byte_classes.h"

#include "core/format/lz4/decoder.h"
#include "core/match/bitstream/matcher.h"
#include "core/regex/multiplex.h"
#include "lz4grep/twist.h"

// The multiplexed stream for a bit of the codes is the class of the bytes whose code has that bit.
static bit_logic *multiplexed_streams(const regex *pattern, const byte_alphabet *codes) {
    bit_logic *logic = bit_logic_new(pattern);
    for (uint32_t bit = 0; bit < codes->streams; bit++) {
        byte_set members = {0};
        for (uint32_t byte = 0; byte < 256; byte++) {
            if (codes->code_of[byte] >> bit & 1) {
                byte_set_add(&members, byte);
            }
        }
        logic->outputs[0][bit] = class_of_bytes(&logic->formulas.graph, &members);
    }
    bit_logic_finish(logic);
    return logic;
}

bool byte_classes_init(byte_classes *self, const regex *pattern, const regex_node *tree,
                       const search_setting *options, cz_error *error) {
    const byte_alphabet codes = multiplex_bytes(pattern, tree);
    const uint32_t width = twist_for(codes.streams, options->route.code_width, error);
    if (!width) {
        return false;
    }
    symbol_alphabet alphabet = twisted_alphabet(codes.code_count, width, options);
    memcpy(alphabet.symbol_of, codes.code_of, sizeof alphabet.symbol_of);
    *self =
        (byte_classes){bitstream_matcher_new(pattern, tree, &alphabet, options->invert, options->isa, error),
                       options, code_table_new(codes.code_of), NULL};
    if (self->matcher && alphabet.strategy == CLASSES_LOGIC) {
        self->logic = multiplexed_streams(pattern, &codes);
    }
    return self->matcher != NULL;
}

size_t byte_classes_scratch_size(const byte_classes *self) {
    return LZ4_STEP_SIZE + bit_logic_scratch_size(self->logic);
}

void byte_classes_twist(const byte_classes *self, uint8_t *scratch, const uint8_t *bytes, size_t count) {
    const search_setting *options = self->options;
    probe_enter(options->probe, STAGE_CLASSES, count);
    if (self->logic) {
        bit_logic_run(self->logic, (uint8_t *[]){scratch, NULL}, bytes, count, options->isa,
                      scratch + LZ4_STEP_SIZE);
    } else {
        twist_kernels_for(options->isa)->classify(scratch, bytes, &self->table, count);
    }
    twist_codes(options, scratch, self->matcher->width, count);
}
