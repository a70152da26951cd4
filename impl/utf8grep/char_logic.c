#include "utf8grep/char_logic.h"

#include "utf8grep/kernels.h"

static char_set characters_of(arena *owner, const char_alphabet *codes, uint32_t code) {
    char_set_builder members = {0};
    for (size_t index = 0; index < codes->run_count; index++) {
        if (codes->runs[index].code == code) {
            const uint32_t end = index + 1 < codes->run_count ? codes->runs[index + 1].first : 0x110000;
            char_set_add_range(&members, codes->runs[index].first, end - 1);
        }
    }
    return char_set_build(owner, &members);
}

// Adds the stream to the outputs for the set bits of `value`.
static void add_to(class_graph *graph, class_id outputs[8], uint32_t value, class_id stream) {
    for (uint32_t bit = 0; bit < 8; bit++) {
        outputs[bit] = value >> bit & 1 ? class_or(graph, outputs[bit], stream) : outputs[bit];
    }
}

bit_logic *char_logic_new(const regex *pattern, const char_table *table) {
    bit_logic *self = bit_logic_new(pattern);
    class_graph *graph = &self->formulas.graph;
    const char_alphabet *codes = table->codes;
    const char_streams any = streams_of_set(&self->formulas, char_set_universe(true));
    class_id *code_bits = self->outputs[0], *shape_bits = self->outputs[1], coded = any.nonfinal;
    add_to(graph, code_bits, table->nonfinal, any.nonfinal);
    for (uint32_t code = 0; code < codes->code_count; code++) {
        if (code != codes->other_code) {
            const char_set members = characters_of(&self->formulas.memory, codes, code);
            const class_id last_bytes = streams_of_set(&self->formulas, members).final;
            add_to(graph, code_bits, code, last_bytes);
            coded = class_or(graph, coded, last_bytes);
        }
    }
    add_to(graph, code_bits, codes->other_code, class_not(graph, coded));

    const byte_set high = byte_set_range(0x80, 0xFF);
    const class_id noninitial = class_behind(graph, any.nonfinal);
    add_to(graph, shape_bits, SHAPE_NONFINAL, any.nonfinal);
    add_to(graph, shape_bits, SHAPE_NONINITIAL, noninitial);
    add_to(graph, shape_bits, SHAPE_INVALID,
           class_select(graph, class_or(graph, any.nonfinal, noninitial), CLASS_NONE,
                        class_of_bytes(graph, &high)));
    bit_logic_finish(self);
    return self;
}
