// Which blocks of a summarised frame a search need not read.
//
// Blocks that a line joins are one span, which is read or skipped whole. So what is skipped is whole lines.
#pragma once

#include "core/index/query.h"
#include "core/index/reader.h"

// What a search needs besides the lines that match.
typedef struct {
    uint64_t opening;       // bytes at the start of the text
    uint64_t before, after; // lines around each that matches
    bool nul;               // every block with a NUL
    bool foreign;           // every block that is not UTF-8
} plan_needs;

// What is known of the text before the frame.
typedef struct {
    uint64_t length; // it has at least so many bytes
    bool ends_line;
} frame_start;

// Whether the whole query is likely to skip more than it costs. The sample requires something.
bool plan_would_pay(summary_reader *summary, query_sample sample);
// Returns false if a row that the query asks for is damaged.
bool plan_skips(summary_reader *summary, const query_term *query, const plan_needs *needs, frame_start start,
                block_set *skipped);
