#include "core/regex/automata/dfa.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/bitmap.h"
#include "core/regex/automata/unit_decoder.h"
#include "core/regex/queries.h"

enum { MOST_INSTRUCTIONS = 4096, MOST_STATES = 8192, SPARE_SUBSETS = 64, SUBSETS_PER_INSTRUCTION = 4 };
// Once a line has matched, nothing else about it matters.
enum { MATCHED = 0 };

typedef struct {
    uint32_t subset, node;
} byte_state;

// A subset is a bitmap of instructions, and then its left_context as one more word.
typedef struct {
    unit_program program;
    unit_decoder decoder;
    intern_table subsets, states;
    size_t words;
    uint64_t *scratch;
    uint32_t *from, *to;
    uint32_t *subset_steps; // [subset * units + unit], plus 1; 0 until it is worked out
    size_t steps_known, steps_capacity;
} builder;

static uint32_t subset_of(builder *self, size_t count, left_context context) {
    memset(self->scratch, 0, self->subsets.item_size);
    self->to[count++] = self->program.start;
    for (size_t index = 0; index < count; index++) {
        bitmap_set(self->scratch, self->to[index]);
    }
    self->scratch[self->words] = context;
    bool matched = false;
    unit_program_step(&self->program, self->to, count, context, NO_UNIT, NULL, &matched);
    return matched ? MATCHED : intern(&self->subsets, self->scratch);
}

static uint32_t subset_step(builder *self, uint32_t subset, uint32_t unit) {
    const size_t units = self->program.crlf_unit + 1, needed = self->subsets.count * units;
    if (self->steps_known < needed) {
        self->subset_steps = memory_grow(self->subset_steps, &self->steps_capacity, needed, sizeof(uint32_t));
        memset(self->subset_steps + self->steps_known, 0, (needed - self->steps_known) * sizeof(uint32_t));
        self->steps_known = needed;
    }
    uint32_t *known = &self->subset_steps[subset * units + unit];
    if (!*known) {
        const uint64_t *members = (const uint64_t *)self->subsets.items + subset * (self->words + 1);
        const size_t end = self->program.count;
        size_t count = 0;
        for (size_t at = 0; (at = bitmap_next(members, at, end)) < end; at++) {
            self->from[count++] = (uint32_t)at;
        }
        bool matched = subset == MATCHED;
        count = unit_program_step(&self->program, self->from, count, (left_context)members[self->words], unit,
                                  self->to, &matched);
        *known = 1 + (matched ? MATCHED : subset_of(self, count, context_after(&self->program, unit)));
    }
    return *known - 1;
}

static byte_state byte_step(builder *self, byte_state state, uint32_t byte) {
    const decoded_units read = unit_decoder_step(&self->decoder, state.node, byte);
    for (uint32_t index = 0; index < read.count; index++) {
        state.subset = subset_step(self, state.subset, read.units[index]);
    }
    return (byte_state){state.subset, state.subset == MATCHED ? 0 : read.node};
}

static bool explore(builder *self, line_dfa *dfa) {
    const uint32_t codes = dfa->bytes.code_count;
    uint8_t sample_of[256];
    for (uint32_t byte = 0; byte < 256; byte++) {
        sample_of[dfa->bytes.code_of[byte]] = (uint8_t)byte;
    }
    intern(&self->subsets, self->scratch);
    intern(&self->states, &(byte_state){subset_of(self, 0, context_at_line_start(&self->program)), 0});
    size_t next_capacity = 0, verdict_capacity = 0;
    for (uint32_t index = 0; index < self->states.count; index++) {
        if (self->states.count > MOST_STATES ||
            self->subsets.count > SPARE_SUBSETS + SUBSETS_PER_INSTRUCTION * self->program.count) {
            return false;
        }
        const byte_state state = ((const byte_state *)self->states.items)[index];
        dfa->next = memory_grow(dfa->next, &next_capacity, (size_t)(index + 1) * codes, sizeof *dfa->next);
        dfa->verdicts = memory_grow(dfa->verdicts, &verdict_capacity, index + 1, 1);
        dfa->verdicts[index] =
            (byte_step(self, state, '\n').subset == MATCHED ? DFA_MATCHES_AT_LF : 0) |
            (byte_step(self, state, END_OF_TEXT).subset == MATCHED ? DFA_MATCHES_AT_END : 0);
        dfa->next[index * codes + NEWLINE_CODE] = 0;
        for (uint32_t code = NEWLINE_CODE + 1; code < codes; code++) {
            const byte_state reached = byte_step(self, state, sample_of[code]);
            dfa->next[index * codes + code] = (uint16_t)intern(&self->states, &reached);
        }
    }
    dfa->state_count = self->states.count;
    return true;
}

// Moore's method: states stay together while their verdicts and their successors' groups agree.
static void minimise(line_dfa *dfa) {
    const size_t codes = dfa->bytes.code_count, states = dfa->state_count;
    uint16_t *group = memory_new(2 * states, sizeof *group), *refined = group + states, row[256];
    intern_table rows = {.item_size = codes * sizeof *row};
    for (uint32_t before = UINT32_MAX; rows.count != before;) {
        before = rows.count;
        intern_free(&rows);
        for (size_t state = 0; state < states; state++) {
            row[NEWLINE_CODE] = dfa->verdicts[state];
            for (size_t code = NEWLINE_CODE + 1; code < codes; code++) {
                row[code] = group[dfa->next[state * codes + code]];
            }
            refined[state] = (uint16_t)intern(&rows, row);
        }
        memcpy(group, refined, states * sizeof *group);
    }
    // Groups are numbered by their first state, so the last round's rows use the final numbers.
    dfa->state_count = rows.count;
    memcpy(dfa->next, rows.items, rows.count * rows.item_size);
    for (size_t state = 0; state < rows.count; state++) {
        dfa->verdicts[state] = (uint8_t)dfa->next[state * codes + NEWLINE_CODE];
        dfa->next[state * codes + NEWLINE_CODE] = 0;
    }
    intern_free(&rows);
    free(group);
}

line_dfa *line_dfa_new(const regex *pattern, cz_error *error) {
    if (regex_expanded_size(pattern->lines) > MOST_INSTRUCTIONS) {
        error_set(error, ERROR_UNSUPPORTED,
                  "the pattern is too large for a deterministic automaton (at most %d characters)",
                  MOST_INSTRUCTIONS);
        return NULL;
    }
    builder self = {.states = {.item_size = sizeof(byte_state)}};
    if (!unit_program_init(&self.program, pattern, pattern->lines, error)) {
        return NULL;
    }
    line_dfa *dfa = memory_new(1, sizeof *dfa);
    if (self.program.count <= MOST_INSTRUCTIONS) {
        arena *memory = &self.program.memory;
        self.words = (self.program.count + 63) / 64;
        self.subsets.item_size = (self.words + 1) * sizeof(uint64_t);
        self.scratch = arena_new(memory, 1, self.subsets.item_size);
        self.from = arena_new(memory, self.program.count, sizeof *self.from);
        self.to = arena_new(memory, self.program.count + 1, sizeof *self.to);
        unit_decoder_init(&self.decoder, &self.program);
        dfa->bytes = multiplex_bytes(pattern, pattern->lines);
        if (explore(&self, dfa)) {
            minimise(dfa);
        }
    }
    free(self.subset_steps);
    intern_free(&self.subsets);
    intern_free(&self.states);
    unit_decoder_release(&self.decoder);
    unit_program_release(&self.program);
    if (!dfa->state_count) {
        line_dfa_free(dfa);
        error_set(error, ERROR_UNSUPPORTED,
                  "the pattern's deterministic automaton would be too large (at most %d states "
                  "over bytes; over characters, %d plus %d for each instruction)",
                  MOST_STATES, SPARE_SUBSETS, SUBSETS_PER_INSTRUCTION);
        return NULL;
    }
    return dfa;
}

void line_dfa_free(line_dfa *self) {
    if (self) {
        free(self->next);
        free(self->verdicts);
        free(self);
    }
}
