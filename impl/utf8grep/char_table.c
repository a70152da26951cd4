#include "utf8grep/char_table.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/intern.h"

typedef struct {
    intern_table leaves;
    const char_run *run, *end; // characters are asked for in ascending order
    uint8_t nonfinal;
    uint32_t uniform[256]; // the leaf, plus 1, of 64 characters that all have one code
} builder;

static uint8_t next_code(builder *self, uint32_t character) {
    while (self->run + 1 < self->end && self->run[1].first <= character) {
        self->run++;
    }
    return (uint8_t)self->run->code;
}

static uint16_t constant_leaf(builder *self, uint8_t code) {
    uint8_t leaf[256];
    return (uint16_t)intern(&self->leaves, memset(leaf, code, sizeof leaf));
}

// For the 64 characters from `first` on.
static uint16_t last_byte_leaf(builder *self, uint32_t first) {
    const uint8_t code = next_code(self, first);
    const bool uniform = self->run + 1 == self->end || self->run[1].first >= first + 64;
    if (uniform && self->uniform[code]) {
        return (uint16_t)(self->uniform[code] - 1);
    }
    uint8_t leaf[256];
    memset(leaf, self->nonfinal, sizeof leaf);
    for (uint32_t low = 0; low < 64; low++) {
        leaf[0x80 + low] = next_code(self, first + low);
    }
    const uint32_t number = intern(&self->leaves, leaf);
    self->uniform[code] = uniform ? number + 1 : self->uniform[code];
    return (uint16_t)number;
}

// The code that all characters of a lead byte have, or else `nonfinal`.
static uint32_t code_of_lead(const char_table *self, uint32_t lead) {
    const uint32_t bits = lead < 0xE0 ? 6 : 12, first = (lead & 0x1F) << bits;
    const char_run *run = char_run_of(self->codes, first);
    return lead != 0xE0 && lead != 0xED && run == char_run_of(self->codes, first + (1U << bits) - 1)
               ? run->code
               : self->nonfinal;
}

static void find_plain_leads(char_table *self) {
    uint32_t leads_with[256] = {0};
    for (uint32_t lead = 0xC2; lead < 0xF0; lead++) {
        const uint32_t code = code_of_lead(self, lead);
        if (code != self->nonfinal && ++leads_with[code] > leads_with[self->plain_code]) {
            self->plain_code = (uint8_t)code;
        }
    }
    for (uint32_t lead = 0xC2; lead < 0xF0; lead++) {
        self->plain_leads[lead % 16] |=
            (uint8_t)((code_of_lead(self, lead) == self->plain_code) << (lead / 16 - 0xC));
    }
}

void char_table_init(char_table *self, const char_classes *classes) {
    const char_alphabet *codes = classes->codes;
    *self = (char_table){
        .codes = codes, .nonfinal = classes->nonfinal, .ascii = code_table_new(classes->alphabet.symbol_of)};
    builder made = {{.item_size = sizeof *self->leaves},
                    codes->runs,
                    codes->runs + codes->run_count,
                    self->nonfinal,
                    {0}};
    constant_leaf(&made, self->nonfinal); // leaf 0, which every entry has so far
    for (uint32_t character = 0x80; character < 0x800; character++) {
        const uint32_t before = made.run->code;
        const uint8_t code = next_code(&made, character);
        self->leaf_of[character] =
            character > 0x80 && code == before ? self->leaf_of[character - 1] : constant_leaf(&made, code);
    }
    for (uint32_t first = 0x800; first < 0x10000; first += 64) {
        if (first < 0xD800 || first > 0xDFFF) {
            self->leaf_of[0x800 + first / 64] = last_byte_leaf(&made, first);
        }
    }
    for (uint32_t index = 0; index < COUNT_OF(self->plane_1_leaf_of); index++) {
        self->plane_1_leaf_of[index] = last_byte_leaf(&made, 0x10000 + 64 * index);
    }
    find_plain_leads(self);
    self->leaves = made.leaves.items;
    made.leaves.items = NULL;
    intern_free(&made.leaves);
}

void char_table_release(char_table *self) {
    free(self->leaves);
}
