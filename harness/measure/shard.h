// One of several parts of a run, for several machines.
#pragma once

#include "harness/measure/schedule.h"

enum { MOST_SHARDS = 10000 };

typedef struct {
    uint32_t number, count; // from 1; both 0 for a whole run
} shard;

// Keeps the cells of this shard. Cells that a table compares are never parted.
void shard_select(arena *owner, const plan *suite, shard part, schedule *cells);
