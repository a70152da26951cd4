// From a source's chunks to selected lines.
//
// A worker matches a chunk from its first LF on. The line before that LF began in an earlier chunk, so it is
// finished in order, by the scanner that read the end of that chunk. No line is ever gathered unless it may
// be printed.
#pragma once

#include "core/format/source.h"
#include "core/match/matcher.h"
#include "core/pipeline/engine.h"

// For an engine whose symbols depend on both sides of a chunk's edge.
typedef struct chunk_seam {
    // Called in order, before the chunk's first line is matched. It may change the symbols of that line.
    // `scanner` has read all that comes before the chunk.
    void (*cross)(struct chunk_seam *self, void *chunk, void *scanner, search_result *result);
} chunk_seam;

typedef struct {
    chunk_source *source;
    line_matcher *matcher; // reads the source's kind of symbol
    chunk_seam *seam;      // may be NULL
    bool is_plain;         // the text is not compressed, so nothing is left to check once there is enough
    bool is_little;        // it is not worth a second thread
} pipeline_parts;

// Adds to `result` its counts and the matcher's name.
bool pipeline_run(const pipeline_parts *parts, const search_setting *options, const line_sink *sink,
                  search_result *result, cz_error *error);
