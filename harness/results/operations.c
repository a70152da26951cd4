#include "harness/results/operations.h"

#include <stdlib.h>

#include "harness/support/text.h"

const uint32_t operation_percents[PERCENTILES] = {50, 75, 95, 98, 100};

void operation_log_add(operation_log *self, const char *name, uint64_t value) {
    for (size_t index = 0; index < MOST_OPERATION_COUNTERS; index++) {
        operation_values *counter = &self->counters[index];
        if (!counter->name || text_equal(counter->name, name)) {
            counter->name = name;
            counter->values =
                memory_grow(counter->values, &counter->capacity, counter->count + 1, sizeof value);
            counter->values[counter->count++] = value;
            return;
        }
    }
}

static int compare_values(const void *left, const void *right) {
    const uint64_t first = *(const uint64_t *)left, second = *(const uint64_t *)right;
    return (first > second) - (first < second);
}

void operation_log_finish(operation_log *self, operation_summary summaries[MOST_OPERATION_COUNTERS]) {
    for (size_t index = 0; index < MOST_OPERATION_COUNTERS; index++) {
        operation_values *counter = &self->counters[index];
        summaries[index] = (operation_summary){.name = counter->name, .count = counter->count};
        if (!counter->count) {
            continue;
        }
        qsort(counter->values, counter->count, sizeof *counter->values, compare_values);
        for (size_t place = 0; place < PERCENTILES; place++) {
            const size_t rank = (counter->count * operation_percents[place] + 99) / 100;
            summaries[index].percentiles[place] = counter->values[rank - 1];
        }
        free(counter->values);
        *counter = (operation_values){0};
    }
}
