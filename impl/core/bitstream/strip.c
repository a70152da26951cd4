#include "core/bitstream/strip.h"

#include <string.h>

enum { PLANES = 8 };
// What these cost for each word, and a look-up for each character, if an operation on streams costs 1.
enum { TEST_WORK = 5, LOOK_UP_WORK = 14 };

size_t strip_size(const stream_program *program) {
    const size_t streams = program->schedule ? program->slot_count : program->class_count;
    return program->class_count * sizeof(struct class_value) + (streams + PLANES + 3) * sizeof(strip_stream);
}

// Pages that no strip needs are never touched.
void strip_init(strip *self, const stream_program *program, const stream_kernels *kernels,
                const stage_probe *probe, void *storage) {
    *self = (strip){.program = program, .kernels = kernels, .probe = probe, .values = storage};
    memset(self->values, 0, program->class_count * sizeof *self->values);
    uint8_t *streams = (uint8_t *)(self->values + program->class_count);
    self->zeros = (strip_stream *)(streams + (-(uintptr_t)streams & 63));
    self->ones = self->zeros + 1;
    self->planes = self->ones + 1;
    memset(self->zeros, 0, sizeof *self->zeros);
    memset(self->ones, 0xFF, sizeof *self->ones);
    self->values[CLASS_NONE] = (struct class_value){UINT64_MAX, NULL};
    self->values[CLASS_ALL] = (struct class_value){UINT64_MAX, self->ones->words};
}

void strip_begin(strip *self, const uint8_t *symbols, size_t words, size_t added_newline) {
    self->symbols = symbols;
    self->words = words;
    self->added_newline = added_newline;
    self->number++;
    self->work = 0;
    self->unused = self->planes + PLANES;
    self->has_planes = false;
    // A few classes are quickest tested one by one, and many from planes. Text changes slowly, so the strip
    // before tells which this is; if it misleads, the strip changes over after twice the break-even.
    const uint32_t allowed = 2 * self->kernels->tests_per_transposition;
    self->tests_allowed = self->tests_asked > allowed ? 0 : allowed;
    self->tests_asked = 0;
}

static probe_stage enter_symbol_stage(const strip *self, size_t items) {
    return probe_enter(self->probe, self->program->symbol_stage, items);
}

static const uint64_t *plane(strip *self, uint32_t bit) {
    if (!self->has_planes) {
        self->has_planes = true;
        self->work += TEST_WORK * self->program->width * self->words;
        plane_splitter *split = self->program->split ? self->program->split : self->kernels->transpose;
        const probe_stage before =
            enter_symbol_stage(self, self->tests_asked && self->tests_allowed ? 0 : 64 * self->words);
        split(self->symbols, self->planes->words, STRIP_ROOM, self->words);
        probe_enter(self->probe, before, 0);
    }
    return self->planes[bit].words;
}

// Keeps the stream just written to self->unused, if it has any bit.
static const uint64_t *keep_if(strip *self, bool any) {
    self->work += self->words;
    return any ? (self->unused++)->words : NULL;
}

static const uint64_t *symbols(strip *self, const class_node *node) {
    if (++self->tests_asked > self->tests_allowed) {
        return strip_class(self, node->a);
    }
    self->work += (TEST_WORK - 1) * self->words;
    const probe_stage before = enter_symbol_stage(self, self->tests_asked == 1 ? 64 * self->words : 0);
    const bool any =
        self->kernels->test(self->unused->words, self->symbols, &self->program->tests[node->b], self->words);
    probe_enter(self->probe, before, 0);
    return keep_if(self, any);
}

// A test of symbols that is not made yet need only be made where there are candidates, if those are few.
// Returns whether they are, and then sets `*stream` to the candidates that have class `id` that much later.
static bool test_sparsely(strip *self, const uint64_t *candidates, class_id id, uint32_t distance,
                          const uint64_t **stream) {
    const class_node *node = &self->program->classes[id];
    uint64_t occupied[STRIP_ROOM / 64 + 1];
    if (node->kind != CLASS_SYMBOLS || self->values[id].strip == self->number ||
        candidates == self->ones->words) {
        return false;
    }
    const size_t count = self->kernels->find_words(occupied, candidates, self->words);
    if (count > self->words / 2) {
        return false;
    }
    self->work += TEST_WORK * count;
    uint64_t *out = self->unused->words;
    const bool any = self->kernels->test_words(out, candidates, occupied, self->symbols + distance,
                                               &self->program->tests[node->b], self->words);
    out[self->words - 1] &= UINT64_MAX >> distance;
    *stream = keep_if(self, any);
    return true;
}

static const uint64_t *choose(strip *self, const class_node *node) {
    const uint64_t *condition = strip_class(self, node->a), *no = strip_class(self, node->c);
    if (!condition) {
        return no;
    }
    if (!no && test_sparsely(self, condition, node->b, 0, &no)) {
        return no;
    }
    const uint64_t *yes = strip_class(self, node->b), *zeros = self->zeros->words;
    if (yes == no) {
        return yes;
    }
    if (!no && yes == self->ones->words) {
        return condition;
    }
    return keep_if(self, self->kernels->select(self->unused->words, condition, yes ? yes : zeros,
                                               no ? no : zeros, self->words));
}

static const uint64_t *in_file(strip *self) {
    if (self->added_newline >= 64 * self->words) {
        return self->ones->words;
    }
    *self->unused = *self->ones;
    self->unused->words[self->added_newline / 64] ^= UINT64_C(1) << self->added_newline % 64;
    return keep_if(self, true);
}

const uint64_t *strip_compute(strip *self, class_id id) {
    const class_node *node = &self->program->classes[id];
    const uint64_t *stream = NULL, *a, *b;
    switch (node->kind) {
    case CLASS_PLANE:
        stream = plane(self, node->distance);
        break;
    case CLASS_SYMBOLS:
        stream = symbols(self, node);
        break;
    case CLASS_LOOK_UP:
        if ((a = strip_class(self, node->a))) {
            self->work += LOOK_UP_WORK * self->kernels->popcount(a, self->words);
            stream = keep_if(self, self->kernels->look_up(self->unused->words, a, self->symbols,
                                                          self->program->bitmaps[node->b], node->distance,
                                                          self->words));
        }
        break;
    case CLASS_SELECT:
        stream = choose(self, node);
        break;
    case CLASS_AND_AHEAD:
        if ((a = strip_class(self, node->a)) && !test_sparsely(self, a, node->b, node->distance, &stream) &&
            (b = strip_class(self, node->b))) {
            stream = keep_if(
                self, self->kernels->and_ahead(self->unused->words, a, b, node->distance, self->words));
        }
        break;
    case CLASS_ANYWHERE:
        stream = strip_class(self, node->a) ? self->ones->words : NULL;
        break;
    case CLASS_BEHIND:
        if ((a = strip_class(self, node->a))) {
            stream = keep_if(self, self->kernels->advance(self->unused->words, a, a, 1, self->words));
        }
        break;
    default:
        stream = in_file(self);
    }
    self->values[id] = (struct class_value){self->number, stream};
    return stream;
}
