// Output from files that are searched at once. The file whose turn it is writes straight through. The others
// keep theirs, and wait for their turn when that grows large.
#pragma once

#include <pthread.h>

#include "output/printer.h"

typedef struct {
    output *out;
    const print_options *options;
    pthread_mutex_t lock;
    pthread_cond_t turned;
    uint64_t turn;
    bool stopped;
    bool has_group; // an earlier file printed lines
} output_order;

typedef struct {
    output own;
    output_order *order;
    uint64_t number;
    bool has_turn, begun;
    const bool *has_group; // whether this file prints lines, so that a separator goes before them
    buffer kept;
} file_output;

output_order output_order_new(output *out, const print_options *options);
// Lets those who wait fail.
void output_order_stop(output_order *self);

// Files are numbered from 0.
void file_output_begin(file_output *self, output_order *order, uint64_t number, const bool *has_group);
// Returns false if the order has stopped.
bool file_output_await_turn(file_output *self);
// Call these two in order: the first passes on what is kept, and the second ends the turn.
void file_output_deliver(file_output *self);
void file_output_end(file_output *self);
