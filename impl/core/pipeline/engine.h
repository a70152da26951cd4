// What an engine is asked, and what it answers.
#pragma once

#include <string.h>

#include "core/base/cpu.h"
#include "core/base/probe.h"
#include "core/format/encoding/recode.h"
#include "core/format/format.h"
#include "core/index/guide.h"
#include "core/pipeline/rungs.h"
#include "core/pipeline/sink.h"
#include "core/pipeline/watch.h"
#include "core/regex/syntax/parse.h"

// Zeroed options are czgrep's defaults.
typedef struct {
    regex_options regex;
    const char *engine;    // NULL is "auto"
    const char *matcher;   // NULL leaves the choice to the engine
    const char *algorithm; // likewise
    uint32_t code_width;   // in bits: 1, 2, 4 or 8; 0 is the narrowest that fits
    cpu_isa isa;
    uint32_t threads; // 0 is cpu_count()
    bool invert;
    bool no_verify;
    bool no_index;
    bool counts_summaries; // even where they are of no use
    index_query *query;    // set by search_new, if blocks may be skipped
    // Of text without a byte-order mark, by its name in iconv. NULL is UTF-8, and "none" also ignores marks.
    const char *encoding;
    bool checks_utf8; // set by search_new, if the pattern needs more than ASCII
    const char *dictionary_path;
    const buffer *dictionary;                         // set by search_new, from that
    bool ignores_trailing_bytes, searches_unreadable; // as in source_options
    thread_budget *budget;                            // shared by searches that run at once; may be NULL
    uint64_t enough;                                  // if not 0, a count may stop once it has reached this
    uint64_t reads_on;   // bytes of a compressed text that are still checked after a search has had enough
    bool nul_ends_lines; // as LF does; only engines that have the text can see to that
    const stage_probe *probe;
} search_options;

enum { MOST_ENGINE_COUNTERS = 4 };

typedef struct {
    const char *name; // static; NULL if the place is free
    uint64_t value;
} engine_counter;

// The outcome of one file's search, and the route that it took.
typedef struct {
    uint64_t selected;  // lines
    bool stopped_early; // the sink or the count had enough, so the rest of the file is neither counted nor
                        // checked
    const char *engine, *matcher, *algorithm, *format; // static; matcher and algorithm may be NULL
    cpu_isa isa;
    uint32_t threads;
    uint64_t blocks;         // compressed blocks read
    uint64_t blocks_as_text; // those of them that were decoded to text
    uint64_t blocks_skipped; // not read, on the word of their summaries
    uint64_t text_length;    // as far as it was read; 0 when the engine does not know
    uint64_t plain_size;     // of a plain regular file, known from the start; otherwise 0
    uint64_t first_nul_end;  // with nul_ends_lines, the offset after the first NUL; 0 until there is one
    summary_counts summaries;
    recode_notes text;
    text_doubts doubts;
    bool needs_text; // the engine refused a text that must be converted, or is compressed again
    double work;     // stream operations for each strip of the text; 0 without bit streams
    engine_counter counters[MOST_ENGINE_COUNTERS]; // the engine's own
    char reason[256];                              // why this route
} search_result;

// Adds to a counter, which starts at 0.
void result_count(search_result *result, const char *name, uint64_t amount);
uint64_t result_counter(const search_result *result, const char *name);

// What a search for that sink may skip, or for a count if it is NULL.
guide_rules guide_rules_for(const search_options *options, const line_sink *sink);

// One row of the engine table. The options that it is given have a real ISA and thread count, and hold only
// choices that the row lists.
typedef struct {
    const char *name;
    uint32_t formats;              // bit n is set when it reads format_kind n
    const char *const *algorithms; // ends in NULL; may be NULL
    bool has_matchers;             // it takes any line matcher, where the others have their own
    bool has_codes;                // it matches class codes in place of the text, so it takes a code width
    // Compiles the pattern. Both arguments outlive the result, which threads may use at once.
    void *(*prepare)(const regex *pattern, const search_options *options, cz_error *error);
    bool (*run)(void *prepared, input *from, format_kind format, const line_sink *sink, search_result *result,
                cz_error *error);
    void (*free)(void *prepared);
    // Puts its counters into words for --explain, if it has something to say. May be NULL.
    void (*explain)(const search_result *result, char *line, size_t size);
} search_engine;

static inline bool search_has_enough(const search_options *options, uint64_t selected) {
    return options->enough && selected >= options->enough;
}

static inline bool search_obeys_marks(const search_options *options) {
    return !options->regex.raw_lines && !options->regex.bytes &&
           !(options->encoding && strcmp(options->encoding, "none") == 0);
}

static inline const char *search_encoding(const search_options *options) {
    return options->encoding && strcmp(options->encoding, "none") != 0 ? options->encoding : NULL;
}

static inline source_options source_options_for(const search_options *options) {
    return (source_options){
        .isa = options->isa,
        .verify = !options->no_verify,
        .algorithm = rung_of(options->algorithm).copy64 ? "copy64" : options->algorithm,
        .probe = options->probe,
        .dictionary = options->dictionary,
        .budget = options->budget,
        .may_stop_early = options->enough && options->enough != UINT64_MAX,
        .ignores_trailing_bytes = options->ignores_trailing_bytes,
        .searches_unreadable = options->searches_unreadable,
        .form = {search_encoding(options), search_obeys_marks(options), options->regex.null_data}};
}
