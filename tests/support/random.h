// Repeatable random numbers for tests.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// Any value of `state` is a seed, so (random_source){random_next(other)} forks a source.
typedef struct {
    uint64_t state;
} random_source;

// Seeded from the environment variable CZGREP_SEED, or else with a fixed number. Prints the seed.
random_source random_start(void);
uint64_t random_next(random_source *source);
// From 0 to bound - 1; `bound` is positive.
uint32_t random_below(random_source *source, uint32_t bound);
// From `least` to `most`, both included.
uint32_t random_between(random_source *source, uint32_t least, uint32_t most);
bool random_percent(random_source *source, uint32_t percent);
// A number of cases, scaled by the percentage in the environment variable CZGREP_SCALE. At least 1.
uint32_t scaled_count(uint32_t count);

#define RANDOM_ITEM(source, array) ((array)[random_below(source, sizeof(array) / sizeof((array)[0]))])
