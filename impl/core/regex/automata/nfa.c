#include "core/regex/automata/nfa.h"

#include <stdlib.h>
#include <string.h>

#include "core/regex/automata/unit_decoder.h"
#include "core/regex/queries.h"

// About a second's work, and 200 MB.
enum { MOST_STEPS = 1 << 24 };

// An instruction, with what is known of the text before it. The final state has instruction 0.
typedef struct {
    uint32_t instruction, context, node;
    uint32_t searching; // no match has begun, and any unit may be passed over
} nfa_state;

typedef struct {
    uint32_t from, to, letter;
} lettered_edge;

typedef struct {
    unit_program program;
    unit_decoder decoder;
    intern_table states;
    lettered_edge *edges;
    size_t edge_count, edge_capacity, steps;
    uint32_t *here, *next;
    // A match may start wherever the text lets it. Only word assertions need to know what came before, and
    // so must read each line from its start.
    bool reads_whole_lines;
    bool as_written;
} builder;

// A state's edges for one letter are made together. Several instructions may end a match, but get one edge.
static void push_edge(builder *self, lettered_edge edge) {
    for (size_t index = self->edge_count; edge.to == NFA_FINAL && index-- > 0; self->steps++) {
        const lettered_edge *earlier = &self->edges[index];
        if (earlier->from != edge.from || earlier->letter != edge.letter) {
            break;
        }
        if (earlier->to == NFA_FINAL) {
            return;
        }
    }
    self->edges = memory_grow(self->edges, &self->edge_capacity, self->edge_count + 1, sizeof *self->edges);
    self->edges[self->edge_count++] = edge;
    self->steps++;
}

static void add_edge(builder *self, uint32_t from, uint32_t letter, nfa_state to) {
    bool matched = false;
    if (!to.node) {
        unit_program_step(&self->program, &to.instruction, 1, AFTER_OTHER, NO_UNIT, NULL, &matched);
    }
    if (matched) {
        push_edge(self, (lettered_edge){from, NFA_FINAL, letter});
    }
    if (!matched || (self->as_written && to.instruction)) {
        push_edge(self, (lettered_edge){from, intern(&self->states, &to), letter});
    }
}

static void add_edges(builder *self, uint32_t from, uint32_t letter, uint32_t byte) {
    nfa_state state = ((const nfa_state *)self->states.items)[from];
    const decoded_units read = unit_decoder_step(&self->decoder, state.node, byte);
    size_t count = 1;
    bool matched = false;
    self->here[0] = state.instruction;
    for (uint32_t index = 0; index < read.count; index++) {
        count = unit_program_step(&self->program, self->here, count, (left_context)state.context,
                                  read.units[index], self->next, &matched);
        if (state.searching) {
            self->next[count++] = self->program.start;
        }
        memcpy(self->here, self->next, count * sizeof *self->here);
        state.context = context_after(&self->program, read.units[index]);
    }
    self->steps += 1 + count;
    if (matched) {
        add_edge(self, from, letter, (nfa_state){0});
    }
    if ((!matched || self->as_written) && byte != '\n' && byte != END_OF_TEXT) {
        count = sort_instructions(self->here, count);
        for (size_t index = 0; index < count; index++) {
            const uint32_t reached = self->here[index];
            add_edge(self, from, letter,
                     (nfa_state){reached, state.context, read.node,
                                 state.searching && reached == self->program.start});
        }
    }
}

static bool explore(builder *self, const byte_alphabet *bytes) {
    const uint32_t start = self->program.start;
    uint8_t sample_of[256];
    for (uint32_t byte = 0; byte < 256; byte++) {
        sample_of[bytes->code_of[byte]] = (uint8_t)byte;
    }
    // No edge leads back to the initial state, because no other state has its context.
    intern(&self->states, &(nfa_state){start, AFTER_KINDS, 0, false});
    intern(&self->states, &(nfa_state){0});
    const left_context context = context_at_line_start(&self->program);
    if (self->reads_whole_lines || context == AFTER_LINE_START || start == 0) {
        add_edge(self, NFA_INITIAL, LETTER_LINE_START,
                 (nfa_state){start, context, 0, self->reads_whole_lines});
    }
    for (uint32_t from = 0; from < self->states.count && self->steps <= MOST_STEPS; from++) {
        if (from != NFA_FINAL && (from != NFA_INITIAL || (!self->reads_whole_lines && start != 0))) {
            for (uint32_t code = 0; code < bytes->code_count; code++) {
                add_edges(self, from, code, sample_of[code]);
            }
            add_edges(self, from, LETTER_TEXT_END, END_OF_TEXT);
        }
    }
    return self->steps <= MOST_STEPS;
}

// Numbers the states that can reach the final one, and gives the others UINT32_MAX.
static uint32_t number_live_states(const builder *self, uint32_t *number_of) {
    const uint32_t states = self->states.count;
    uint32_t *latest_into = memory_new(2 * states + self->edge_count, sizeof *latest_into);
    uint32_t *stack = latest_into + states, *earlier = stack + states, depth = 0, live = 2;
    for (uint32_t index = 0; index < self->edge_count; index++) {
        earlier[index] = latest_into[self->edges[index].to];
        latest_into[self->edges[index].to] = index + 1;
    }
    memset(number_of, 0xFF, states * sizeof *number_of);
    number_of[NFA_INITIAL] = NFA_INITIAL;
    number_of[NFA_FINAL] = stack[depth++] = NFA_FINAL;
    while (depth) {
        for (uint32_t edge = latest_into[stack[--depth]]; edge; edge = earlier[edge - 1]) {
            const uint32_t from = self->edges[edge - 1].from;
            if (number_of[from] == UINT32_MAX) {
                number_of[from] = live++;
                stack[depth++] = from;
            }
        }
    }
    free(latest_into);
    return live;
}

static void gather_edges(const builder *self, line_nfa *nfa) {
    uint32_t *number_of = memory_new(self->states.count, sizeof *number_of);
    nfa->state_count = number_live_states(self, number_of);
    const lettered_edge *end = END_OF(self->edges, self->edge_count);
    for (const lettered_edge *edge = self->edges; edge < end; edge++) {
        nfa->first_edge[edge->letter] += number_of[edge->to] != UINT32_MAX;
    }
    for (uint32_t letter = 1; letter <= LETTER_COUNT; letter++) {
        nfa->first_edge[letter] += nfa->first_edge[letter - 1];
    }
    nfa->edges = memory_new(nfa->first_edge[LETTER_COUNT], sizeof *nfa->edges);
    for (const lettered_edge *edge = self->edges; edge < end; edge++) {
        if (number_of[edge->to] != UINT32_MAX) {
            nfa->edges[--nfa->first_edge[edge->letter]] =
                (nfa_edge){number_of[edge->from], number_of[edge->to]};
        }
    }
    free(number_of);
}

static line_nfa *build(const regex *pattern, bool as_written, cz_error *error) {
    const regex_node *tree = as_written ? pattern->root : pattern->lines;
    builder self = {.states = {.item_size = sizeof(nfa_state)}, .as_written = as_written};
    if (!unit_program_init(&self.program, pattern, tree, error)) {
        return NULL;
    }
    unit_decoder_init(&self.decoder, &self.program);
    self.reads_whole_lines = self.program.assertions & WORD_ASSERTIONS;
    self.here = arena_new(&self.program.memory, self.program.count + 1, sizeof *self.here);
    self.next = arena_new(&self.program.memory, self.program.count + 1, sizeof *self.next);
    self.edges = memory_grow(NULL, &self.edge_capacity, 1, sizeof *self.edges);
    line_nfa *nfa = memory_new(1, sizeof *nfa);
    nfa->bytes = multiplex_bytes(pattern, tree);
    if (explore(&self, &nfa->bytes)) {
        gather_edges(&self, nfa);
    } else {
        free(nfa);
        nfa = NULL;
        error_set(error, ERROR_UNSUPPORTED, "the pattern's automaton takes more than %d steps to build",
                  MOST_STEPS);
    }
    free(self.edges);
    intern_free(&self.states);
    unit_decoder_release(&self.decoder);
    unit_program_release(&self.program);
    return nfa;
}

line_nfa *line_nfa_new(const regex *pattern, cz_error *error) {
    return build(pattern, false, error);
}

line_nfa *line_nfa_as_written(const regex *pattern, cz_error *error) {
    return build(pattern, true, error);
}

void line_nfa_free(line_nfa *self) {
    if (self) {
        free(self->edges);
        free(self);
    }
}
