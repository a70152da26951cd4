#include "core/bitstream/class_graph.h"

#include <stdlib.h>

static class_id add(class_graph *graph, class_node node) {
    return intern(&graph->nodes, &node);
}

class_graph class_graph_new(const symbol_alphabet *alphabet) {
    class_graph graph = {.alphabet = alphabet,
                         .nodes = {.item_size = sizeof(class_node)},
                         .sets = {.item_size = sizeof(byte_set)}};
    add(&graph, (class_node){.kind = CLASS_CONSTANT, .a = CLASS_NONE});
    add(&graph, (class_node){.kind = CLASS_CONSTANT, .a = CLASS_ALL});
    return graph;
}

void class_graph_finish(class_graph *graph, stream_program *program) {
    program->tests = memory_new(graph->sets.count, sizeof *program->tests);
    for (uint32_t index = 0; index < graph->sets.count; index++) {
        program->tests[index] = symbol_test_new((const byte_set *)graph->sets.items + index);
    }
    program->bitmaps = graph->bitmaps;
    program->bitmap_count = graph->bitmap_count;
    program->class_count = graph->nodes.count;
    program->classes = graph->nodes.items;
    graph->nodes.items = NULL;
    intern_free(&graph->nodes);
    intern_free(&graph->sets);
    free(graph->set_classes);
}

class_id class_select(class_graph *graph, class_id condition, class_id yes, class_id no) {
    yes = yes == condition ? CLASS_ALL : yes;
    no = no == condition ? CLASS_NONE : no;
    if (condition == CLASS_ALL || yes == no) {
        return yes;
    }
    if (condition == CLASS_NONE) {
        return no;
    }
    if (yes == CLASS_ALL && no == CLASS_NONE) {
        return condition;
    }
    return add(graph, (class_node){.kind = CLASS_SELECT, .a = condition, .b = yes, .c = no});
}

class_id class_and(class_graph *graph, class_id a, class_id b) {
    return class_select(graph, a, b, CLASS_NONE);
}

class_id class_or(class_graph *graph, class_id a, class_id b) {
    return b == CLASS_ALL ? b : class_select(graph, a, CLASS_ALL, b);
}

class_id class_not(class_graph *graph, class_id a) {
    return class_select(graph, a, CLASS_NONE, CLASS_ALL);
}

class_id class_and_ahead(class_graph *graph, class_id a, class_id b, uint32_t distance) {
    if (distance == 0 || a == CLASS_NONE || b == CLASS_NONE || b == CLASS_ALL) {
        return class_and(graph, a, b);
    }
    return add(graph, (class_node){.kind = CLASS_AND_AHEAD, .a = a, .b = b, .distance = distance});
}

class_id class_behind(class_graph *graph, class_id a) {
    return a == CLASS_NONE ? a : add(graph, (class_node){.kind = CLASS_BEHIND, .a = a});
}

class_id class_look_up(class_graph *graph, class_id candidates, char_set members, uint32_t length) {
    // The lengths of one set come one after another, and share its bitmap.
    if (!graph->bitmap_count || !char_set_equal(graph->bitmaps[graph->bitmap_count - 1]->set, members)) {
        graph->bitmaps = memory_grow(graph->bitmaps, &graph->bitmap_capacity, graph->bitmap_count + 1,
                                     sizeof *graph->bitmaps);
        graph->bitmaps[graph->bitmap_count++] = char_bitmap_new(members);
    }
    return add(graph,
               (class_node){
                   .kind = CLASS_LOOK_UP, .a = candidates, .b = graph->bitmap_count - 1, .distance = length});
}

class_id class_anywhere(class_graph *graph, class_id a) {
    return add(graph, (class_node){.kind = CLASS_ANYWHERE, .a = a});
}

class_id class_in_file(class_graph *graph) {
    return add(graph, (class_node){.kind = CLASS_IN_FILE});
}

// Whether any of the 2^bits symbols from `first` on is in the set.
static bool any_among(const byte_set *set, uint32_t first, uint32_t bits) {
    if (bits > 6) {
        return any_among(set, first, bits - 1) || any_among(set, first + (1U << (bits - 1)), bits - 1);
    }
    return set->words[first >> 6] >> (first & 63) << (64 - (1U << bits)) != 0;
}

// A formula over the low `bits` planes that is true for `members` and false for `others`, among the 2^bits
// symbols from `first` on. Symbols in neither never occur. The highest plane is tested first, so sets
// that differ only in their high bits share the rest.
static class_id formula(class_graph *graph, const byte_set *members, const byte_set *others, uint32_t first,
                        uint32_t bits) {
    if (!any_among(members, first, bits)) {
        return CLASS_NONE;
    }
    if (bits == 0 || !any_among(others, first, bits)) {
        return CLASS_ALL;
    }
    const uint32_t bit = bits - 1, upper = first + (1U << bit);
    if (!any_among(&graph->alphabet->used, upper, bit)) {
        return formula(graph, members, others, first, bit);
    }
    if (!any_among(&graph->alphabet->used, first, bit)) {
        return formula(graph, members, others, upper, bit);
    }
    const class_id plane = add(graph, (class_node){.kind = CLASS_PLANE, .distance = bit});
    const class_id yes = formula(graph, members, others, upper, bit);
    return class_select(graph, plane, yes, formula(graph, members, others, first, bit));
}

class_id class_of_symbols(class_graph *graph, const byte_set *symbols) {
    const uint32_t known = graph->sets.count, set = intern(&graph->sets, symbols);
    if (set == known) {
        byte_set others = graph->alphabet->used;
        for (uint32_t word = 0; word < 4; word++) {
            others.words[word] &= ~symbols->words[word];
        }
        class_id id = formula(graph, symbols, &others, 0, graph->alphabet->width);
        const class_strategy strategy = graph->alphabet->strategy;
        if (graph->alphabet->width == 8 && id > CLASS_ALL && strategy != CLASSES_LOGIC) {
            id = add(graph, (class_node){.kind = CLASS_SYMBOLS,
                                         .a = strategy == CLASSES_LAZY ? id : CLASS_NONE,
                                         .b = set});
        }
        graph->set_classes = memory_grow(graph->set_classes, &graph->set_capacity, set + 1, sizeof id);
        graph->set_classes[set] = id;
    }
    return graph->set_classes[set];
}

class_id class_of_bytes(class_graph *graph, const byte_set *bytes) {
    byte_set symbols = {0};
    for (uint32_t word = 0; word < 4; word++) {
        for (uint64_t left = bytes->words[word]; left; left &= left - 1) {
            byte_set_add(&symbols, graph->alphabet->symbol_of[64 * word + (uint32_t)__builtin_ctzll(left)]);
        }
    }
    return class_of_symbols(graph, &symbols);
}
