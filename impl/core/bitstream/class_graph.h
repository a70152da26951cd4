// Builds the graph of class streams. Equal nodes are made once, so they are computed once a strip.
#pragma once

#include "core/base/intern.h"
#include "core/bitstream/program.h"

typedef struct class_graph {
    const symbol_alphabet *alphabet;
    intern_table nodes; // of class_node
    intern_table sets;  // of byte_set: the symbols of each test
    class_id *set_classes;
    char_bitmap **bitmaps;
    uint32_t bitmap_count;
    size_t set_capacity, bitmap_capacity;
} class_graph;

class_graph class_graph_new(const symbol_alphabet *alphabet);
// Moves the nodes and their tests into the program.
void class_graph_finish(class_graph *graph, stream_program *program);

class_id class_of_symbols(class_graph *graph, const byte_set *symbols);
class_id class_of_bytes(class_graph *graph, const byte_set *bytes);
class_id class_select(class_graph *graph, class_id condition, class_id yes, class_id no);
// In these two the second operand is computed only where a strip has the first.
class_id class_and(class_graph *graph, class_id a, class_id b);
class_id class_and_ahead(class_graph *graph, class_id a, class_id b, uint32_t distance);
class_id class_or(class_graph *graph, class_id a, class_id b);
class_id class_not(class_graph *graph, class_id a);
class_id class_behind(class_graph *graph, class_id a);
class_id class_look_up(class_graph *graph, class_id candidates, char_set members, uint32_t length);
class_id class_anywhere(class_graph *graph, class_id a);
class_id class_in_file(class_graph *graph);
