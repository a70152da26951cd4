#include "lz4grep/byte_classes.h"

#include "core/match/bitstream/matcher.h"
#include "core/regex/multiplex.h"
#include "lz4grep/twist.h"

bool byte_classes_init(byte_classes *self, const regex *pattern, const regex_node *tree,
                       const search_options *options, cz_error *error) {
    const byte_alphabet codes = multiplex_bytes(pattern, tree);
    const uint32_t width = twist_for(codes.streams, options->code_width, error);
    if (!width) {
        return false;
    }
    symbol_alphabet alphabet = twisted_alphabet(codes.code_count, width, options->isa);
    memcpy(alphabet.symbol_of, codes.code_of, sizeof alphabet.symbol_of);
    *self =
        (byte_classes){bitstream_matcher_new(pattern, tree, &alphabet, options->invert, options->isa, error),
                       options, code_table_new(codes.code_of)};
    return self->matcher != NULL;
}

void byte_classes_twist(const byte_classes *self, uint8_t *twisted, const uint8_t *bytes, size_t count) {
    probe_enter(self->options->probe, STAGE_CLASSES, count);
    twist_kernels_for(self->options->isa)->classify(twisted, bytes, &self->table, count);
    twist_codes(self->options, twisted, self->matcher->width, count);
}
