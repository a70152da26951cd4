// A line matcher: it reads a stream of symbols in pieces of any size, and says which lines are selected.
// The matcher is the compiled pattern, which threads share. A scanner is one stream's place in it.
#pragma once

#include "core/base/error.h"
#include "core/base/probe.h"

// Scanners add to a tally. Positions are those of the array that is fed.
typedef struct {
    uint64_t selected;
    uint64_t work;  // in words of stream written, or the like cost
    uint64_t lines; // exact only with the bitmaps
    // Both NULL, or cleared bitmaps with room for 1024 positions past the last one fed. They receive the LF
    // of each line, and of each selected line.
    uint64_t *line_ends, *marks;
    // NULL, or two more such bitmaps, as far as the matcher's `knows` goes.
    uint64_t *match_ends, *match_starts;
} line_tally;

typedef struct line_matcher line_matcher;

typedef struct {
    void *(*scanner_new)(line_matcher *self, const stage_probe *probe);
    void (*scanner_free)(void *scanner);
    // Forgets the stream so far. A line starts with the next piece, which begins at `position`.
    void (*restart)(void *scanner, size_t position);
    // Reads symbols[begin, end), in an array that is padded like a buffer. Its lines may reach the tally
    // later. While a tally has bitmaps, each piece continues the one before in the same array.
    bool (*feed)(void *scanner, const uint8_t *symbols, size_t begin, size_t end, line_tally *tally,
                 cz_error *error);
    // Brings the tally up to the last LF fed. With `last`, it first ends a line that has no LF.
    bool (*settle)(void *scanner, bool last, line_tally *tally, cz_error *error);
    void (*free)(line_matcher *self);
} matcher_methods;

struct line_matcher {
    const matcher_methods *methods;
    const char *_Atomic name; // it may change during a search; see relay.h
    uint32_t width;           // bits a symbol
    uint8_t newline;
    enum {
        KNOWS_LINES,
        KNOWS_ENDS,  // it marks the position after each match of regex.lines
        KNOWS_SPANS, // both ends of its leftmost-longest matches; in any one line, of all or of none
    } knows;
};

static inline void matcher_free(line_matcher *self) {
    if (self) {
        self->methods->free(self);
    }
}

// In operations on a whole stream, for each 8,192 positions.
static inline double work_per_strip(uint64_t work, uint64_t positions) {
    return positions ? 64.0 * (double)work / (double)positions : 0;
}

// Matches a sample, and returns its work_per_strip.
double matcher_work(line_matcher *self, const uint8_t *symbols, size_t count);
