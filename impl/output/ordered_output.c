#include "output/ordered_output.h"

#include <errno.h>

enum { MOST_KEPT = 1 << 20 };

output_order output_order_new(output *out, const print_options *options) {
    return (output_order){.out = out,
                          .options = options,
                          .lock = PTHREAD_MUTEX_INITIALIZER,
                          .turned = PTHREAD_COND_INITIALIZER};
}

void output_order_stop(output_order *self) {
    pthread_mutex_lock(&self->lock);
    self->stopped = true;
    pthread_cond_broadcast(&self->turned);
    pthread_mutex_unlock(&self->lock);
}

static bool has_turn(file_output *self, bool waits) {
    output_order *order = self->order;
    if (!self->has_turn) {
        pthread_mutex_lock(&order->lock);
        while (waits && order->turn != self->number && !order->stopped) {
            pthread_cond_wait(&order->turned, &order->lock);
        }
        self->has_turn = order->turn == self->number && !order->stopped;
        pthread_mutex_unlock(&order->lock);
    }
    return self->has_turn;
}

bool file_output_await_turn(file_output *self) {
    return has_turn(self, true);
}

static void pass_on(file_output *self, const uint8_t *bytes, size_t count) {
    output_order *order = self->order;
    if (*self->has_group && !self->begun) {
        if (order->has_group && order->options->group_separator) {
            const line_writer between = {.style = &order->options->style, .out = order->out};
            order->options->writer->separate(&between, order->options->group_separator);
        }
        order->has_group = self->begun = true;
    }
    if (self->kept.length) {
        output_bytes(order->out, self->kept.bytes, self->kept.length);
        self->kept.length = 0;
    }
    output_bytes(order->out, bytes, count);
}

static int drain(output *own, const uint8_t *bytes, size_t count) {
    file_output *self = (file_output *)own;
    const bool waits = self->kept.length + count > MOST_KEPT;
    cz_error unused;
    if (!has_turn(self, waits)) {
        return waits ? ECANCELED : buffer_append(&self->kept, bytes, count, &unused) ? 0 : ENOMEM;
    }
    pass_on(self, bytes, count);
    if (self->order->options->line_buffered) {
        output_flush(self->order->out, &unused);
    }
    return self->order->out->failure;
}

void file_output_begin(file_output *self, output_order *order, uint64_t number, const bool *has_group) {
    self->own.drain = drain;
    self->own.length = self->kept.length = 0;
    self->own.failure = 0;
    self->order = order;
    self->number = number;
    self->has_turn = self->begun = false;
    self->has_group = has_group;
}

void file_output_deliver(file_output *self) {
    pass_on(self, self->own.bytes, self->own.length);
    self->own.length = 0;
}

void file_output_end(file_output *self) {
    pthread_mutex_lock(&self->order->lock);
    self->order->turn++;
    pthread_cond_broadcast(&self->order->turned);
    pthread_mutex_unlock(&self->order->lock);
}
