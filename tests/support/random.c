#include "tests/support/random.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

random_source random_start(void) {
    const char *text = getenv("CZGREP_SEED");
    const uint64_t seed = text && *text ? strtoull(text, NULL, 0) : 1;
    printf("CZGREP_SEED=%" PRIu64 "\n", seed);
    fflush(stdout);
    return (random_source){seed};
}

// The SplitMix64 generator of Steele, Lea and Flood.
uint64_t random_next(random_source *source) {
    uint64_t value = source->state += UINT64_C(0x9E3779B97F4A7C15);
    value = (value ^ value >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    value = (value ^ value >> 27) * UINT64_C(0x94D049BB133111EB);
    return value ^ value >> 31;
}

uint32_t random_below(random_source *source, uint32_t bound) {
    return (uint32_t)((random_next(source) >> 32) * bound >> 32);
}

uint32_t random_between(random_source *source, uint32_t least, uint32_t most) {
    return least + random_below(source, most - least + 1);
}

bool random_percent(random_source *source, uint32_t percent) {
    return random_below(source, 100) < percent;
}

uint32_t scaled_count(uint32_t count) {
    const char *scale = getenv("CZGREP_SCALE");
    const uint64_t scaled = count * (scale ? strtoull(scale, NULL, 10) : 100) / 100;
    return scaled ? (uint32_t)scaled : 1;
}
