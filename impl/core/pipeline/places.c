#include "core/pipeline/places.h"

place_queue place_queue_new(void) {
    return (place_queue){.lock = PTHREAD_MUTEX_INITIALIZER, .moved = PTHREAD_COND_INITIALIZER};
}

void places_add(place_queue *self, chunk_place *place) {
    *place = (chunk_place){0};
    pthread_mutex_lock(&self->lock);
    *(self->first ? &self->last->next : &self->first) = place;
    self->last = place;
    pthread_mutex_unlock(&self->lock);
}

void places_measure(place_queue *self, chunk_place *place, text_extent size) {
    pthread_mutex_lock(&self->lock);
    place->size = size;
    place->is_measured = true;
    for (; self->first && self->first->is_measured; self->first = self->first->next) {
        self->first->before = self->passed;
        self->first->is_known = true;
        self->passed.bytes += self->first->size.bytes;
        self->passed.lines += self->first->size.lines;
    }
    pthread_cond_broadcast(&self->moved);
    pthread_mutex_unlock(&self->lock);
}

text_extent places_await(place_queue *self, const chunk_place *place) {
    pthread_mutex_lock(&self->lock);
    while (!place->is_known) {
        pthread_cond_wait(&self->moved, &self->lock);
    }
    pthread_mutex_unlock(&self->lock);
    return place->before;
}
