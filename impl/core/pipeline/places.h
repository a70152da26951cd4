// Tells workers where their chunks stand in the text, as soon as all earlier ones have been scanned.
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint64_t bytes, lines;
} text_extent;

typedef struct chunk_place {
    struct chunk_place *next;
    bool is_measured, is_known;
    text_extent size, before;
} chunk_place;

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t moved;
    chunk_place *first, *last; // of those that are not known yet
    text_extent passed;
} place_queue;

place_queue place_queue_new(void);
// In the order of the text. Each place that is added must be measured, and must last until it is known.
void places_add(place_queue *self, chunk_place *place);
void places_measure(place_queue *self, chunk_place *place, text_extent size);
// Waits, and returns what comes before a place that has been measured.
text_extent places_await(place_queue *self, const chunk_place *place);
