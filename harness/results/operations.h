// The values of the operation counters that an engine notes, and their percentiles.
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { MOST_OPERATION_COUNTERS = 8, PERCENTILES = 5 };

// 50, 75, 95, 98 and 100, as in Table 2 of zearch's paper.
extern const uint32_t operation_percents[PERCENTILES];

typedef struct {
    const char *name; // static; NULL for an unused entry
    uint64_t count;
    uint64_t percentiles[PERCENTILES]; // by nearest rank
} operation_summary;

typedef struct {
    const char *name;
    uint64_t *values;
    size_t count, capacity;
} operation_values;

// A zeroed log is empty.
typedef struct {
    operation_values counters[MOST_OPERATION_COUNTERS];
} operation_log;

// Counters after the first MOST_OPERATION_COUNTERS are ignored.
void operation_log_add(operation_log *self, const char *name, uint64_t value);
// Leaves the log empty.
void operation_log_finish(operation_log *self, operation_summary summaries[MOST_OPERATION_COUNTERS]);
