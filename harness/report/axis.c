#include "harness/report/axis.h"

#include <string.h>

void axis_add(arena *owner, axis *self, double value) {
    size_t place = 0;
    while (place < self->count && self->values[place] < value) {
        place++;
    }
    if (value <= 0 || (place < self->count && self->values[place] == value)) {
        return;
    }
    *APPEND(owner, self->values, self->count) = value;
    memmove(self->values + place + 1, self->values + place, (self->count - 1 - place) * sizeof value);
    self->values[place] = value;
}

const char *axis_label(const char *parameter) {
    static const struct {
        const char *parameter, *label;
    } labels[] = {{"size", "uncompressed size, MB"},
                  {"length", "pattern length m, bytes"},
                  {"strings", "number of patterns r"}};
    for (size_t index = 0; index < COUNT_OF(labels); index++) {
        if (text_equal(labels[index].parameter, parameter)) {
            return labels[index].label;
        }
    }
    return parameter;
}
