// A window that slides over a run of LZW blocks (the paper's Figure 4).
#pragma once

#include "core/base/buffer.h"
#include "core/format/lzw/lzw.h"
#include "lzgrep/automata.h"
#include "lzgrep/shifts.h"

// Codes that a caller may have held back from earlier batches.
enum { BEFORE_BATCH = 2 };

typedef struct {
    uint16_t prefix, length; // the block that it references; a byte's is unused
    uint32_t known;          // see shifts_extend
} lzw_entry;

// Block 0 stands for all that came before, and only its end is used. The next few repeat, a byte each, the
// end of the last run, so that no window needs an entry that a CLEAR has replaced.
typedef struct {
    const search_strings *strings;
    shift_tables shifts;
    const automaton *automaton; // if not NULL, unbuffered.h runs it in place of the shifts
    uint32_t state;
    uint32_t *codes, *grams;
    uint64_t *ends; // the offset after each block
    size_t count;
    uint64_t start;     // of the window; never past the last block
    bool line_matches;  // the open line has a match, so the window waits for its LF
    uint64_t inspected; // characters
    buffer matches;     // the offset of each matching line's LF in this run
    uint8_t *bytes;     // room for the longest string
    // The entries for the prefixes of block `unfolded`, by length, from `unfolded_to` up.
    size_t unfolded, unfolded_to;
    uint16_t prefixes[LZW_CODES];
    lzw_entry entries[LZW_CODES];
    uint16_t newlines[LZW_CODES];
} lzw_window;

lzw_window *window_new(direct_method method, const search_strings *strings);
void window_free(lzw_window *self);

// Call this before a batch's rules are defined. It makes the end of the last run the start of the next.
void window_turn_over(lzw_window *self);
void window_define(lzw_window *self, const grammar_batch *batch);
// Adds blocks to the run, LZW_BATCH + BEFORE_BATCH in all, and searches them. With `last`, a match may end
// with them.
bool window_search(lzw_window *self, const uint32_t *codes, size_t count, bool last, cz_error *error);
