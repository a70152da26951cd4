// Stage accounting. Engines say which stage they are in; an installed probe charges its counters to that
// stage. Without a probe a stage change costs one untaken branch.
#pragma once

#include <stdint.h>

// The comment names a stage's items, and its counterpart in the thesis's tables.
typedef enum {
    STAGE_OTHER,     // set-up, waiting and glue; no items
    STAGE_READ,      // bytes read from the file
    STAGE_TOKENS,    // compressed bytes parsed into sequences (part of Decompress)
    STAGE_CLASSES,   // bytes classified in compressed space (S2P and (B)CC of LZ4 Grep), or rules summarised
    STAGE_TWIST,     // class codes packed (Twist)
    STAGE_COPY,      // compressed bytes whose literals and matches were copied (Decompress)
    STAGE_CHECKSUM,  // bytes hashed
    STAGE_UNTWIST,   // text positions unpacked into bit planes (Untwist)
    STAGE_TRANSPOSE, // text bytes turned into bit planes or class streams (S2P)
    STAGE_GREP,      // text positions matched (Grep), or symbols of a top sequence
    STAGE_LINES,     // text positions reduced to a count of lines (MatchLine and Popcount)
    STAGE_END,
} probe_stage;

typedef struct {
    void *context;
    // The calling thread leaves its current stage, enters `stage` and adds `items` to it. Returns the stage
    // that it left. A thread starts in STAGE_OTHER.
    probe_stage (*enter)(void *context, probe_stage stage, uint64_t items);
    // Called by each thread that a search started, just before it ends.
    void (*thread_done)(void *context);
    // Takes one value of an operation counter that a paper reports. `name` is static. May be NULL.
    void (*note)(void *context, const char *name, uint64_t value);
} stage_probe;

// `probe` may be NULL.
static inline probe_stage probe_enter(const stage_probe *probe, probe_stage stage, uint64_t items) {
    return __builtin_expect(probe != 0, 0) ? probe->enter(probe->context, stage, items) : STAGE_OTHER;
}

static inline void probe_note(const stage_probe *probe, const char *name, uint64_t value) {
    if (__builtin_expect(probe != 0, 0) && probe->note) {
        probe->note(probe->context, name, value);
    }
}

// A lower-case word: "read", "tokens", ...
const char *probe_stage_name(probe_stage stage);
