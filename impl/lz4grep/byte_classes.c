#include "lz4grep/byte_classes.h"

#include "core/match/bitstream/matcher.h"

bool byte_classes_init(byte_classes *self, const regex *pattern, const regex_node *tree,
                       const search_options *options, cz_error *error) {
    const byte_alphabet codes = multiplex_bytes(pattern, tree);
    const uint32_t width = twist_for(codes.streams, options->twist, error);
    if (!width) {
        return false;
    }
    const symbol_alphabet alphabet = alphabet_of_byte_codes(&codes, width);
    *self =
        (byte_classes){bitstream_matcher_new(pattern, tree, &alphabet, options->invert, options->isa, error),
                       kernels_for(options->isa), options->probe, code_table_new(codes.code_of)};
    return self->matcher != NULL;
}

void byte_classes_twist(const byte_classes *self, uint8_t *twisted, const uint8_t *bytes, size_t count) {
    probe_enter(self->probe, STAGE_CLASSES, count);
    self->kernels->classify(twisted, bytes, &self->table, count);
    if (self->matcher->width < 8) {
        probe_enter(self->probe, STAGE_TWIST, count);
        self->kernels->twist(twisted, self->matcher->width, count);
    }
}
