#include "core/match/dfa/lazy_dfa.h"

#include <stdlib.h>
#include <string.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "core/base/buffer.h"
#include "core/base/intern.h"
#include "core/base/utf8.h"
#include "core/regex/queries.h"

// Past this many words of tables and lists, everything is forgotten and built again.
enum { MOST_WORDS = 4 << 20 };
enum { DEAD = 1 };

typedef struct {
    size_t first; // of its instructions in `lists`
    uint32_t count;
    left_context context;
} dfa_state;

struct lazy_dfa {
    unit_program program;
    uint32_t units, ascii_unit[256];
    uint8_t *context_of; // by unit
    intern_table names;  // a state's 128-bit hash gives its number, which is that plus DEAD + 1
    dfa_state *states;
    uint32_t *lists, *scratch;
    // [state * units + unit] is twice the next state, plus 1 if a match ends before the unit; 0 until known.
    uint32_t *steps;
    size_t state_capacity, list_length, list_capacity, step_capacity;
    uint32_t starts[AFTER_KINDS];
    const uint8_t *line;
    size_t length, at;
    left_context context; // at `at`
    // For each position, the state of the last attempt that passed it and then found nothing more. A later
    // attempt that is in the same state there stops, which keeps a long run that never matches linear.
    buffer failed;
};

static void forget(lazy_dfa *self) {
    intern_free(&self->names);
    self->list_length = 0;
    memset(self->starts, 0, sizeof self->starts);
    memset(self->failed.bytes, 0, self->failed.length);
}

// The state for the `count` instructions in self->scratch.
static uint32_t state_of(lazy_dfa *self, size_t count, left_context context) {
    if (!count) {
        return DEAD;
    }
    count = sort_instructions(self->scratch, count);
    const XXH128_hash_t name = XXH3_128bits_withSeed(self->scratch, count * sizeof *self->scratch, context);
    const uint32_t known = self->names.count, number = intern(&self->names, &name), state = number + DEAD + 1;
    if (number == known) {
        self->states = memory_grow(self->states, &self->state_capacity, state + 1, sizeof *self->states);
        self->lists =
            memory_grow(self->lists, &self->list_capacity, self->list_length + count, sizeof *self->lists);
        self->steps = memory_grow(self->steps, &self->step_capacity, (size_t)(state + 1) * self->units,
                                  sizeof *self->steps);
        self->states[state] = (dfa_state){self->list_length, (uint32_t)count, context};
        memcpy(self->lists + self->list_length, self->scratch, count * sizeof *self->lists);
        memset(self->steps + (size_t)state * self->units, 0, self->units * sizeof *self->steps);
        self->list_length += count;
    }
    return state;
}

static uint32_t work_out_step(lazy_dfa *self, uint32_t state, uint32_t unit) {
    const dfa_state from = self->states[state];
    bool matched = false;
    const size_t count = unit_program_step(&self->program, self->lists + from.first, from.count, from.context,
                                           unit, self->scratch, &matched);
    const bool full = self->list_length + (size_t)self->names.count * (self->units + 12) > MOST_WORDS;
    if (full) {
        forget(self);
    }
    const uint32_t step = 2 * state_of(self, count, self->context_of[unit]) + matched;
    if (!full) {
        self->steps[(size_t)state * self->units + unit] = step;
    }
    return step;
}

// Reads the unit at `*at`, and moves past it.
static inline uint32_t read_unit(const lazy_dfa *self, size_t *at) {
    const unit_program *program = &self->program;
    const uint8_t byte = *at < self->length ? self->line[*at] : '\n';
    if (byte >= 0x80 && program->pattern->unicode) {
        uint32_t character;
        const uint32_t length = utf8_decode(self->line + *at, self->length - *at, &character);
        *at += length ? length : 1;
        return length ? char_run_of(&program->codes, character)->code : program->codes.other_code;
    }
    ++*at;
    return byte == '\r' && *at < self->length && self->line[*at] == '\n' ? program->crlf_unit
                                                                         : self->ascii_unit[byte];
}

// Moves self->at to the end of the longest match that starts there, if there is one.
static bool attempt(lazy_dfa *self) {
    uint32_t *failed = (uint32_t *)self->failed.bytes;
    left_context context = self->context;
    if (!self->starts[context]) {
        self->scratch[0] = self->program.start;
        self->starts[context] = state_of(self, 1, context);
    }
    bool found = false;
    for (size_t at = self->at, state = self->starts[context];;) {
        const size_t before = at;
        const uint32_t unit = read_unit(self, &at), known = self->steps[state * self->units + unit];
        const uint32_t step = known ? known : work_out_step(self, (uint32_t)state, unit);
        if (step & 1) {
            found = true;
            self->at = before;
            self->context = context;
        }
        state = step / 2;
        if (state == DEAD || failed[at] == state) {
            return found;
        }
        failed[at] = (uint32_t)state;
        context = self->context_of[unit];
    }
}

bool lazy_dfa_next(lazy_dfa *self, bool allows_empty, size_t *begin, size_t *end) {
    for (uint32_t unit = !NEWLINE_CODE; unit != NEWLINE_CODE; self->context = self->context_of[unit]) {
        *begin = self->at;
        if (attempt(self) && (self->at > *begin || allows_empty)) {
            *end = self->at;
            return true;
        }
        unit = read_unit(self, &self->at);
    }
    return false;
}

bool lazy_dfa_set_line(lazy_dfa *self, const uint8_t *line, size_t length, cz_error *error) {
    const size_t size = (length + 1) * sizeof(uint32_t);
    self->failed.length = 0;
    if (!buffer_reserve(&self->failed, size, error)) {
        return false;
    }
    memset(self->failed.bytes, 0, self->failed.length = size);
    self->line = line;
    self->length = length;
    self->at = 0;
    self->context = context_at_line_start(&self->program);
    return true;
}

lazy_dfa *lazy_dfa_new(const unit_program *program) {
    lazy_dfa *self = memory_new(1, sizeof *self);
    unit_program_share(&self->program, program);
    self->units = program->crlf_unit + 1;
    self->names.item_size = sizeof(XXH128_hash_t);
    self->scratch = memory_new(program->count, sizeof *self->scratch);
    self->context_of = memory_new(self->units, 1);
    for (uint32_t unit = 0; unit < self->units; unit++) {
        self->context_of[unit] = (uint8_t)context_after(program, unit);
    }
    for (uint32_t byte = 0; byte < 256; byte++) {
        self->ascii_unit[byte] = char_run_of(&program->codes, byte)->code;
    }
    return self;
}

void lazy_dfa_free(lazy_dfa *self) {
    unit_program_release(&self->program);
    intern_free(&self->names);
    buffer_free(&self->failed);
    void *const arrays[] = {self->states, self->lists, self->scratch, self->steps, self->context_of, self};
    for (size_t index = 0; index < COUNT_OF(arrays); index++) {
        free(arrays[index]);
    }
}
