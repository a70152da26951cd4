// What an engine is asked, and what it answers.
#pragma once

#include "core/base/cpu.h"
#include "core/base/probe.h"
#include "core/match/sink.h"
#include "core/regex/parse.h"

// Zeroed options are czgrep's defaults.
typedef struct {
    regex_options regex;
    const char *engine;    // NULL is "auto"
    const char *matcher;   // NULL leaves the choice to the engine
    const char *algorithm; // likewise
    uint32_t twist;        // 1, 2, 4 or 8; 0 is the narrowest that fits
    cpu_isa isa;
    uint32_t threads; // 0 is cpu_count()
    bool invert;
    bool no_verify;
    const stage_probe *probe;
} search_options;

// The outcome of one file's search, and the route that it took.
typedef struct {
    uint64_t selected; // lines
    const char *engine, *matcher, *algorithm, *format; // static; matcher and algorithm may be NULL
    cpu_isa isa;
    uint32_t threads;
    uint32_t twist;          // 0 when no class stream was twisted
    uint64_t blocks;         // compressed blocks read
    uint64_t blocks_as_text; // those of them that were decoded to text
    char reason[256];        // why this route
} search_result;
