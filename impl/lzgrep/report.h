// Prints lines from LZW blocks. It decodes only the blocks around selected lines, and the last lines of each
// batch, whose entries the next batch may replace.
#pragma once

#include "core/format/grammar/expansion.h"
#include "core/pipeline/sink.h"

typedef struct {
    const line_sink *sink;
    bool invert, enough;
    expander expander;
    buffer opening;
    buffer text;           // decoded and not delivered; it starts a line
    uint64_t offset, line; // of that text, and the lines before it
    uint64_t after_left;   // context lines still owed
} line_reporter;

// Blocks that follow those of the last call.
typedef struct {
    const uint32_t *codes;
    const uint64_t *ends;        // the offset after each; ends[-1] is where the first starts
    const uint16_t *newlines_of; // by code
    size_t count;
    const uint64_t *matches; // the offset of each matching line's LF, ascending
    size_t match_count;
} block_run;

// Learns a batch's entries, and shows the sink the text's opening.
bool reporter_define(line_reporter *self, const grammar_batch *batch, cz_error *error);
bool reporter_take(line_reporter *self, const block_run *run, cz_error *error);
// For a last line without an LF.
bool reporter_finish(line_reporter *self, bool matches, cz_error *error);
void reporter_release(line_reporter *self);
