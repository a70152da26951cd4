// The steps from the thesis's conditions to today's. A method and its baseline take the same --algorithm, so
// that each comparison is like with like.
#pragma once

#include <string.h>

#include "core/bitstream/alphabet.h"
#include "core/format/source.h"

// For search_engine.algorithms.
#define CLASS_RUNGS "bit-logic", "look-up"
#define LZ4_RUNGS "thesis", "copy64", CLASS_RUNGS

typedef struct {
    bool copy64; // LZ4 is decoded by the plain loop of core/format/lz4/copy64.h
    class_strategy classes;
} rung;

static inline bool algorithm_is(const char *algorithm, const char *name) {
    return algorithm && strcmp(algorithm, name) == 0;
}

// "thesis-" begins the name of a variant under the thesis's conditions. Any other algorithm, and NULL, has
// today's.
static inline rung rung_of(const char *algorithm) {
    const bool thesis = algorithm && strncmp(algorithm, "thesis", strlen("thesis")) == 0;
    return (rung){.copy64 = thesis || algorithm_is(algorithm, "copy64"),
                  .classes = thesis || algorithm_is(algorithm, "bit-logic") ? CLASSES_LOGIC
                             : algorithm_is(algorithm, "look-up")           ? CLASSES_LOOK_UP
                                                                            : CLASSES_LAZY};
}

static inline decoder_choice decoder_for(const char *algorithm) {
    return !algorithm                          ? DECODER_FASTEST
           : rung_of(algorithm).copy64         ? DECODER_CLASSIC
           : algorithm_is(algorithm, "liblz4") ? DECODER_LIBRARY
                                               : DECODER_SERIAL;
}
