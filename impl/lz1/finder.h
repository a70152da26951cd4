// A match finder gives, at each position that the compressor asks for, the longest match and of those the
// nearest. All of them therefore give the same triples.
#pragma once

#include "core/format/pack.h"
#include "lz1/kernels.h"

// One chunk. The text is padded like a buffer.
typedef struct {
    const uint8_t *text;
    size_t length, search_buffer, look_ahead;
} lz1_window;

// A triple needs a next byte, so no match reaches the end.
ALWAYS_INLINE size_t longest_allowed(const lz1_window *window, size_t at) {
    return min_size(window->look_ahead, window->length - 1 - at);
}

typedef struct match_finder match_finder;

struct match_finder {
    // After this succeeds, `find` is asked for position 0 and then for the one after each triple, to the end.
    // May be NULL.
    bool (*begin)(match_finder *self, const lz1_window *window, cz_error *error);
    lz1_match (*find)(match_finder *self, const lz1_window *window, size_t at);
    void (*free)(match_finder *self);
};

typedef match_finder *finder_factory(const pack_options *options, cz_error *error);

// Hash chains.
finder_factory indexed_finder_new;
// Every candidate, on one thread (the paper's II.B) or split among options->threads (III.B).
finder_factory exhaustive_finder_new, team_finder_new;
// Every candidate, one OpenCL work item each (III.C).
finder_factory gpu_finder_new;
