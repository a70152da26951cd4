// Turns the tree into marker steps by the matching rules of thesis 2.3.3.
#include "core/bitstream/program.h"

#include <stdlib.h>

#include "core/bitstream/char_streams.h"
#include "core/bitstream/schedule.h"
#include "core/regex/node.h"
#include "core/regex/queries.h"

enum { MOST_STEPS = 1 << 16, MOST_CLASSES = 1 << 17, MOST_REGISTERS = 1 << 12, MOST_VISITS = 1 << 22 };

// Characters of known length that follow each other. They are tested as one class, so that the rarest can
// be tested first and a strip without it skips the others.
typedef struct {
    struct run_item {
        char_streams streams;
        uint32_t offset, repeats;
    } items[LONGEST_REACH];
    uint32_t count, length, rarity;
} char_run_builder;

typedef struct {
    char_compiler chars;
    stream_program *program;
    size_t step_capacity;
    marker_register spare[MOST_REGISTERS];
    uint32_t spare_count, visits;
    // The markers so far are those of `markers`, moved over `run`. Steps write to `target`.
    marker_register markers, target;
    char_run_builder run;
    // A word assertion before the run, or NULL. It is tested after the run's start, where few markers are
    // left.
    const regex_node *put_off;
    arena memory;
} compiler;

static bool too_large(const compiler *self) {
    return self->program->step_count > MOST_STEPS || self->chars.graph.nodes.count > MOST_CLASSES ||
           self->program->register_count > MOST_REGISTERS || self->visits > MOST_VISITS;
}

static marker_register take_register(compiler *self) {
    return self->spare_count ? self->spare[--self->spare_count] : self->program->register_count++;
}

static void release_register(compiler *self, marker_register spare) {
    if (self->spare_count < MOST_REGISTERS) {
        self->spare[self->spare_count++] = spare;
    }
}

static void emit(compiler *self, marker_step step) {
    stream_program *program = self->program;
    program->steps = memory_grow(program->steps, &self->step_capacity, program->step_count + 1, sizeof step);
    program->steps[program->step_count++] = step;
}

static void emit_move(compiler *self, step_kind kind, class_id class, uint32_t distance) {
    emit(self,
         (marker_step){
             .kind = kind, .to = self->target, .from = self->markers, .class = class, .distance = distance});
    self->markers = self->target;
}

static void emit_union(compiler *self, marker_register to, marker_register from, marker_register other) {
    emit(self, (marker_step){.kind = STEP_UNION, .to = to, .from = from, .other = other});
}

// Marks where `repeats` members start in a row, by doubling.
static class_id repeated(class_graph *graph, const char_streams *streams, uint32_t repeats) {
    if (repeats == 1) {
        return streams->anchor;
    }
    const class_id front = repeated(graph, streams, repeats / 2);
    const class_id back = repeats % 2 ? repeated(graph, streams, repeats / 2 + 1) : front;
    return class_and_ahead(graph, front, back, repeats / 2 * streams->length);
}

static int rarest_first(const void *left, const void *right) {
    const struct run_item *a = left, *b = right;
    return a->streams.weight != b->streams.weight ? (a->streams.weight < b->streams.weight ? -1 : 1)
                                                  : (a->offset < b->offset ? -1 : 1);
}

// Marks where the run starts. Reorders its items.
static class_id run_stream(class_graph *graph, char_run_builder *run) {
    qsort(run->items, run->count, sizeof *run->items, rarest_first);
    class_id all = CLASS_ALL;
    for (const struct run_item *item = run->items; item < END_OF(run->items, run->count); item++) {
        all = class_and_ahead(graph, all, repeated(graph, &item->streams, item->repeats),
                              item->offset + item->streams.anchor_offset);
    }
    return all;
}

static void run_add(char_run_builder *run, const char_streams *streams) {
    struct run_item *last = run->items + run->count - (run->count > 0);
    if (run->count && last->streams.anchor == streams->anchor && last->streams.length == streams->length) {
        last->repeats++;
    } else {
        run->items[run->count++] = (struct run_item){*streams, run->length, 1};
    }
    run->length += streams->length;
    run->rarity += (uint32_t)__builtin_clz(streams->weight | 1) - 21; // all of ASCII weighs about 2^10
}

static void flush_run(compiler *self) {
    const class_id run = self->run.count ? run_stream(&self->chars.graph, &self->run) : CLASS_ALL;
    if (self->put_off) {
        const assertion_kind assertion = self->put_off->assertion;
        if (self->run.count) {
            emit_move(self, STEP_FILTER, run, 0);
        }
        emit_move(self, STEP_FILTER, stream_of_assertion(&self->chars, assertion), 0);
        self->program->steps[self->program->step_count - 1].shortcut = assertion + 1;
        self->program->shortcuts[assertion] = shortcut_of_assertion(&self->chars, assertion);
        self->put_off = NULL;
    }
    if (self->run.count) {
        emit_move(self, STEP_ADVANCE, run, self->run.length);
        self->run.count = self->run.length = self->run.rarity = 0;
    }
}

static void compile_class(compiler *self, char_set set) {
    const char_streams streams = streams_of_set(&self->chars, set);
    if (!streams.length || self->run.length + streams.length > LONGEST_REACH) {
        flush_run(self);
    }
    if (streams.length) {
        run_add(&self->run, &streams);
    } else {
        // Advance(ScanThru(markers, NonFinal) & class): the class has no bit where ScanThru would clear one.
        emit_move(self, STEP_STAR, streams.nonfinal, 0);
        emit_move(self, STEP_ADVANCE, streams.final, 1);
    }
}

// A match that starts in a strip has its first LONGEST_REACH bytes within that strip's view. So if the
// rarest run among those is nowhere in view, no marker need start, and the costly classes before that run,
// such as the \b of `\bword`, are never computed.
static void guard_sequence(compiler *self, const regex_node *sequence) {
    char_run_builder run = {0}, best = {0};

    uint64_t reach = 0;
    bool leads = true, best_leads = true;
    for (size_t index = 0; index < sequence->child_count; index++) {
        const regex_node *child = sequence->children[index];
        const uint64_t longest = regex_byte_length(self->chars.pattern, child).max;
        if (longest > LONGEST_REACH - reach) {
            break;
        }
        reach += longest;
        const char_streams streams =
            child->kind == NODE_CLASS ? streams_of_set(&self->chars, child->set) : (char_streams){0};
        if (!streams.length) {
            run.count = run.length = run.rarity = 0;
            leads = false;
            continue;
        }
        run_add(&run, &streams);
        if (run.rarity > best.rarity) {
            best = run;
            best_leads = leads;
        }
    }
    if (!best_leads) {
        emit_move(self, STEP_FILTER,
                  class_anywhere(&self->chars.graph, run_stream(&self->chars.graph, &best)), 0);
    }
}

// Up to `most` members of the set, which may be REPEAT_UNBOUNDED.
static void compile_class_run(compiler *self, char_set set, uint32_t most) {
    class_graph *graph = &self->chars.graph;
    const char_streams streams = streams_of_set(&self->chars, set);
    const class_id bytes = class_or(graph, streams.nonfinal, streams.final);
    if (most == REPEAT_UNBOUNDED) {
        emit_move(self, STEP_STAR, bytes, 0);
    } else {
        emit_move(self, STEP_COUNTED, bytes, most);
        self->program->steps[self->program->step_count - 1].counted = streams.final;
    }
    if (streams.nonfinal != CLASS_NONE) {
        emit_move(self, STEP_FILTER, class_not(graph, class_behind(graph, streams.nonfinal)), 0);
    }
}

static void compile(compiler *self, const regex_node *node);

// Matches `node` from the markers of `from`, writing only to `to`. Returns the register with the result.
static marker_register compile_aside(compiler *self, const regex_node *node, marker_register from,
                                     marker_register to) {
    const marker_register markers = self->markers, target = self->target;
    self->markers = from;
    self->target = to;
    compile(self, node);
    flush_run(self);
    const marker_register result = self->markers;
    self->markers = markers;
    self->target = target;
    return result;
}

static void compile_alternation(compiler *self, const regex_node *node) {
    const marker_register all = take_register(self), one = take_register(self);
    const regex_node *put_off = self->put_off;
    emit(self, (marker_step){.kind = STEP_FILTER, .to = all, .class = CLASS_NONE});
    for (size_t index = 0; index < node->child_count && !too_large(self); index++) {
        self->put_off = put_off;
        emit_union(self, all, all, compile_aside(self, node->children[index], self->markers, one));
    }
    emit_union(self, self->target, all, all);
    self->markers = self->target;
    release_register(self, one);
    release_register(self, all);
}

static void compile_optional(compiler *self, const regex_node *body, uint32_t count) {
    const marker_register further = take_register(self);
    marker_register reached = self->markers;
    for (uint32_t done = 0; done < count && !too_large(self); done++) {
        reached = compile_aside(self, body, reached, further);
        emit_union(self, self->target, self->markers, reached);
        self->markers = self->target;
    }
    release_register(self, further);
}

// A round takes one repetition, so a branch of one character would need a round for each. Therefore (x|c)*
// is matched as c*(xc*)*, where one addition passes a whole run of c.
static const regex_node *without_class_branch(compiler *self, const regex_node *body) {
    const regex_node *class = body->kind == NODE_ALTERNATION ? body->children[body->child_count - 1] : body;
    if (class->kind != NODE_CLASS) {
        return body;
    }
    compile_class_run(self, class->set, REPEAT_UNBOUNDED);
    regex_node others = *body;
    others.child_count--;
    return node_pair(&self->memory, NODE_SEQUENCE,
                     others.child_count > 1 ? node_new(&self->memory, others, NULL) : body->children[0],
                     node_repeat(&self->memory, class, 0, REPEAT_UNBOUNDED));
}

static void compile_loop(compiler *self, const regex_node *body) {
    // What a loop has seen must last through the rounds of the loops around it, so that no position is
    // tried twice. Its register is therefore its own.
    const marker_register seen = self->program->register_count++, fresh = take_register(self);
    const uint32_t loop = self->program->step_count;
    emit(self, (marker_step){.kind = STEP_LOOP, .to = fresh, .from = self->markers, .other = seen});
    const marker_register result = compile_aside(self, body, fresh, fresh);
    if (result != fresh) {
        emit_union(self, fresh, result, result);
    }
    self->program->steps[loop].distance = self->program->step_count - loop - 1;
    self->markers = seen;
    release_register(self, fresh);
}

static void compile_repeat(compiler *self, const regex_node *node) {
    const regex_node *body = node->children[0];
    for (uint32_t done = 0; done < node->min && !too_large(self); done++) {
        compile(self, body);
    }
    if (node->max == node->min) {
        return;
    }
    flush_run(self);
    const uint32_t more = node->max == REPEAT_UNBOUNDED ? REPEAT_UNBOUNDED : node->max - node->min;
    // The other strategies are the thesis's, which writes every count out.
    const bool may_count = more >= SHORTEST_COUNTED && self->chars.graph.alphabet->strategy == CLASSES_LAZY;
    if (body->kind == NODE_CLASS && (more == REPEAT_UNBOUNDED || may_count)) {
        compile_class_run(self, body->set, more);
    } else if (more != REPEAT_UNBOUNDED) {
        compile_optional(self, body, more);
    } else {
        compile_loop(self, without_class_branch(self, body));
    }
}

static bool has_shortcut(const compiler *self, assertion_kind assertion) {
    const symbol_alphabet *alphabet = self->chars.graph.alphabet;
    return (ASSERTION_BIT(assertion) & WORD_ASSERTIONS) && self->chars.pattern->unicode &&
           alphabet->is_text && alphabet->strategy == CLASSES_LAZY;
}

static void compile(compiler *self, const regex_node *node) {
    self->visits++;
    switch (node->kind) {
    case NODE_CLASS:
        compile_class(self, node->set);
        break;
    case NODE_ALTERNATION:
        if (self->run.count) {
            flush_run(self);
        }
        compile_alternation(self, node);
        break;
    case NODE_REPEAT:
        compile_repeat(self, node);
        break;
    case NODE_ASSERTION:
        flush_run(self);
        if (has_shortcut(self, node->assertion)) {
            self->put_off = node;
        } else {
            emit_move(self, STEP_FILTER, stream_of_assertion(&self->chars, node->assertion), 0);
        }
        break;
    default:
        if (self->markers == 0 && !self->run.count && self->chars.graph.alphabet->strategy == CLASSES_LAZY) {
            guard_sequence(self, node);
        }
        for (size_t index = 0; index < node->child_count && !too_large(self); index++) {
            compile(self, node->children[index]);
        }
    }
}

// The rarest run among an alternative's own characters. One that guard_sequence reaches is preferred, as the
// steps test it in any case; `*is_late` is set if another is taken.
static char_run_builder rarest_run(compiler *self, const regex_node *sequence, bool *is_late) {
    enum { AMPLE_RARITY = 12 };
    char_run_builder run = {0}, best = {0};
    uint64_t reach = 0;
    for (size_t index = 0; sequence->kind == NODE_SEQUENCE && index < sequence->child_count; index++) {
        const regex_node *child = sequence->children[index];
        const bool was_early = reach <= LONGEST_REACH;
        reach += min_size(regex_byte_length(self->chars.pattern, child).max, LONGEST_REACH + 1);
        if (was_early && reach > LONGEST_REACH && best.rarity >= AMPLE_RARITY) {
            break;
        }
        const char_streams streams =
            child->kind == NODE_CLASS ? streams_of_set(&self->chars, child->set) : (char_streams){0};
        if (!streams.length || run.length + streams.length > LONGEST_REACH) {
            run.count = run.length = run.rarity = 0;
        }
        if (streams.length) {
            run_add(&run, &streams);
        }
        if (run.rarity > best.rarity) {
            best = run;
            *is_late |= reach > LONGEST_REACH;
        }
    }
    return best;
}

// The alternatives may stand between assertions, as under -w.
static const regex_node *without_edges(const regex_node *tree) {
    const bool is_enclosed =
        tree->kind == NODE_SEQUENCE && tree->child_count == 3 && tree->children[0]->kind == NODE_ASSERTION &&
        tree->children[1]->kind == NODE_ALTERNATION && tree->children[2]->kind == NODE_ASSERTION;
    return is_enclosed ? tree->children[1] : tree;
}

static void gather_bytes(const regex_node *node, byte_set *bytes) {
    for (const char_range *range = node->set.ranges; range < END_OF(node->set.ranges, node->set.count);
         range++) {
        for (uint32_t byte = range->first; byte <= range->last && byte < 0x80; byte++) {
            byte_set_add(bytes, byte);
        }
        if (range->last >= 0x80) {
            const byte_set high = byte_set_range(0x80, 0xFF);
            byte_set_unite(bytes, &high);
            break;
        }
    }
    for (size_t index = 0; index < node->child_count; index++) {
        gather_bytes(node->children[index], bytes);
    }
}

static void compile_gate(compiler *self, const regex_node *tree) {
    enum { LEAST_RARITY = 8, MOST_ALTERNATIVES = 32 };
    const regex_node *inner = without_edges(tree);
    const regex_node *const *alternatives = inner->kind == NODE_ALTERNATION ? inner->children : &inner;
    const size_t count = inner->kind == NODE_ALTERNATION ? inner->child_count : 1;
    if (count > MOST_ALTERNATIVES || regex_byte_length(self->chars.pattern, tree).max <= LONGEST_REACH) {
        return;
    }
    class_id gate = CLASS_NONE;
    bool is_late = false;
    for (size_t index = 0; index < count; index++) {
        char_run_builder run = rarest_run(self, alternatives[index], &is_late);
        if (run.rarity < LEAST_RARITY) {
            return;
        }
        gate = class_or(&self->chars.graph, gate, run_stream(&self->chars.graph, &run));
    }
    if (is_late) {
        self->program->gate = gate;
        gather_bytes(tree, &self->program->inside);
    }
}

static marker_register move_to_line_ends(compiler *self) {
    if (self->markers != 0) {
        emit_move(self, STEP_STAR, class_not(&self->chars.graph, self->program->line_ends), 0);
    }
    emit_move(self, STEP_FILTER, self->program->line_ends, 0);
    return self->markers;
}

static void compile_condition(compiler *self, line_condition condition) {
    const marker_register result = self->program->result;
    self->markers = 0;
    self->target = take_register(self);
    compile(self, condition.tree);
    flush_run(self);
    const marker_register lines = move_to_line_ends(self);
    emit(self, (marker_step){.kind = condition.negated ? STEP_EXCEPT : STEP_BOTH,
                             .to = result,
                             .from = result,
                             .other = lines});
    release_register(self, lines);
}

stream_program *program_new(const regex *pattern, const regex_node *tree, const symbol_alphabet *alphabet,
                            cz_error *error) {
    if (!pattern->regular) {
        error_set(error, ERROR_UNSUPPORTED, "bit streams cannot match back-references or look-around");
        return NULL;
    }
    stream_program *program = memory_new(1, sizeof *program);
    *program = (stream_program){.width = alphabet->width,
                                .split = alphabet->split,
                                .symbol_stage = alphabet->stage,
                                .word = pattern->word,
                                .register_count = 2};
    compiler self = {.chars = char_compiler_new(pattern, alphabet), .program = program, .target = 1};
    compile(&self, tree);
    flush_run(&self);

    if (alphabet->is_text && alphabet->strategy == CLASSES_LAZY) {
        compile_gate(&self, tree);
    }
    program->match_steps = program->step_count;
    program->matches = self.markers;
    program->line_ends = stream_of_line_ends(&self.chars);
    program->result = move_to_line_ends(&self);
    for (size_t index = 0; index < pattern->condition_count && !too_large(&self); index++) {
        compile_condition(&self, pattern->conditions[index]);
    }

    arena_free(&self.memory);
    const bool refused = too_large(&self);
    char_compiler_finish(&self.chars, program);
    if (refused) {
        program_free(program);
        error_set(error, ERROR_UNSUPPORTED,
                  "the pattern is too large for bit streams (at most %d steps, %d class streams, %d loops, "
                  "and %d nodes once repeats are written out)",
                  MOST_STEPS, MOST_CLASSES, MOST_REGISTERS, MOST_VISITS);
        return NULL;
    }
    if (alphabet->strategy != CLASSES_LAZY) {
        schedule_for_steps(program);
    }
    return program;
}

void program_free(stream_program *program) {
    if (program) {
        for (uint32_t index = 0; index < program->bitmap_count; index++) {
            free(program->bitmaps[index]);
        }
        free(program->bitmaps);
        free(program->classes);
        free(program->tests);
        free(program->steps);
        free(program->schedule);
        free(program);
    }
}
