// Hyperscan over many lines at once. A scan stops at its first match and the next starts on the following
// line, because a callback for every match costs far more. Where Hyperscan can only be given a wider
// pattern, an exact matcher confirms the lines that it finds, and the matcher's name says so.
#include <hs.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/bits.h"
#include "core/base/buffer.h"
#include "core/base/library.h"
#include "core/match/alternatives.h"
#include "core/match/dfa/matcher.h"
#include "core/match/exact.h"
#include "core/match/hyperscan/matcher.h"
#include "core/match/line_finder.h"
#include "core/match/line_pass.h"
#include "core/regex/dialects/print.h"
#include "core/regex/queries.h"

// clang-format off
#define HYPERSCAN_FUNCTIONS(F) \
    F(hs_alloc_scratch) F(hs_close_stream) F(hs_compile) F(hs_compile_lit_multi) \
    F(hs_compile_multi) F(hs_free_compile_error) \
    F(hs_free_database) F(hs_free_scratch) F(hs_open_stream) F(hs_reset_stream) F(hs_scan) \
    F(hs_scan_stream) F(hs_valid_platform)
// clang-format on

typedef struct {
    HYPERSCAN_FUNCTIONS(LIBRARY_POINTER)
} hyperscan_api;

typedef struct {
    line_finder base;
    hyperscan_api api;
    const regex *pattern;
    char *printed; // or else the strings
    string_set strings;
    bool caseless, spells_strings;
    arena memory;
    bool exact, has_crlf;
    hs_database_t *blocks;
    // Few texts need these two, so they are made on demand.
    pthread_mutex_t lock;
    hs_database_t *streams;
    line_matcher *confirmer;
} hyperscan_matcher;

typedef struct {
    hyperscan_matcher *matcher;
    hs_scratch_t *scratch;
    line_pass confirming;
    hs_stream_t *stream;
    uint64_t streamed, match_end;
    size_t reach;
    buffer last_line;
} thread_state;

static const char *spelled_in_hex(arena *owner, byte_string string) {
    char *text = arena_new(owner, 4 * string.length + 1, 1);
    for (size_t at = 0; at < string.length; at++) {
        snprintf(text + 4 * at, 5, "\\x%02X", string.bytes[at]);
    }
    return text;
}

static hs_error_t compile_strings(const hyperscan_matcher *self, uint32_t mode, hs_database_t **database,
                                  hs_compile_error_t **failure) {
    const unsigned count = (unsigned)self->strings.count;
    arena memory = {0};
    const char **starts = arena_new(&memory, count, sizeof *starts);
    size_t *lengths = arena_new(&memory, count, sizeof *lengths);
    unsigned *flags = arena_new(&memory, 2 * (size_t)count, sizeof *flags), *ids = flags + count;
    for (unsigned index = 0; index < count; index++) {
        const byte_string string = self->strings.items[index];
        starts[index] = self->spells_strings ? spelled_in_hex(&memory, string) : (const char *)string.bytes;
        lengths[index] = string.length;
        flags[index] = self->caseless ? HS_FLAG_CASELESS : 0;
        ids[index] = index;
    }
    const hs_error_t outcome =
        self->spells_strings
            ? self->api.hs_compile_multi(starts, flags, ids, count, mode, NULL, database, failure)
            : self->api.hs_compile_lit_multi(starts, flags, ids, lengths, count, mode, NULL, database,
                                             failure);
    arena_free(&memory);
    return outcome;
}

static hs_database_t *compile(const hyperscan_matcher *self, uint32_t mode, cz_error *error) {
    hs_database_t *database = NULL;
    hs_compile_error_t *failure = NULL;
    if ((self->printed ? self->api.hs_compile(self->printed, HS_FLAG_MULTILINE | HS_FLAG_ALLOWEMPTY, mode,
                                              NULL, &database, &failure)
                       : compile_strings(self, mode, &database, &failure)) != HS_SUCCESS) {
        error_set(error, ERROR_UNSUPPORTED, "Hyperscan refuses the pattern: %s",
                  failure ? failure->message : "");
        self->api.hs_free_compile_error(failure);
    }
    return database;
}

// A long list of plain strings compiles far sooner as such than as one pattern.
static bool take_strings(hyperscan_matcher *self) {
    const regex_node *list = long_alternation(self->pattern);
    self->exact = list == self->pattern->lines;
    return list && strings_of_list(&self->memory, self->pattern, list, &self->strings, &self->caseless);
}

// Hyperscan 5.4's interface for plain strings can build a database that fails when some string is found. Such
// a set is compiled again, more slowly, as patterns.
static hs_database_t *compile_checked_strings(hyperscan_matcher *self, cz_error *error) {
    hs_database_t *database = compile(self, HS_MODE_BLOCK, error);
    hs_scratch_t *scratch = NULL;
    if (!database || self->api.hs_alloc_scratch(database, &scratch) != HS_SUCCESS) {
        return database;
    }
    for (const byte_string *string = self->strings.items;
         string < END_OF(self->strings.items, self->strings.count); string++) {
        self->spells_strings |=
            self->api.hs_scan(database, (const char *)string->bytes, (unsigned)string->length, 0, scratch,
                              NULL, NULL) != HS_SUCCESS;
    }
    self->api.hs_free_scratch(scratch);
    if (!self->spells_strings) {
        return database;
    }
    self->api.hs_free_database(database);
    return compile(self, HS_MODE_BLOCK, error);
}

static line_matcher *confirmer_new(const hyperscan_matcher *self, cz_error *error) {
    return (long_alternation(self->pattern) ? dfa_matcher_new : exact_matcher_new)(self->pattern, false,
                                                                                   self->base.isa, error);
}

static bool check(hs_error_t outcome, cz_error *error) {
    return outcome == HS_SUCCESS || outcome == HS_SCAN_TERMINATED ||
           error_set(error, ERROR_SYSTEM, "Hyperscan failed with code %d", outcome);
}

static int stop_at_match(unsigned id, unsigned long long start, unsigned long long end, unsigned flags,
                         void *state) {
    (void)id, (void)start, (void)flags;
    ((thread_state *)state)->match_end = end;
    return 1;
}

static void *state_new(line_finder *base) {
    thread_state *self = memory_new(1, sizeof *self);
    self->matcher = (hyperscan_matcher *)base;
    return self;
}

static void state_free(void *state) {
    thread_state *self = state;
    line_pass_release(&self->confirming);
    if (self->stream) {
        self->matcher->api.hs_close_stream(self->stream, NULL, NULL, NULL);
    }
    self->matcher->api.hs_free_scratch(self->scratch);
    buffer_free(&self->last_line);
    free(self);
}

// Has the exact matcher read one line, in pieces as finder_methods.stream describes.
static bool confirm(thread_state *self, const uint8_t *piece, size_t length, bool first, bool *matched,
                    cz_error *error) {
    hyperscan_matcher *matcher = self->matcher;
    if (!self->confirming.matcher) {
        pthread_mutex_lock(&matcher->lock);
        if (!matcher->confirmer) {
            matcher->confirmer = confirmer_new(matcher, error);
        }
        self->confirming.matcher = matcher->confirmer;
        pthread_mutex_unlock(&matcher->lock);
    }
    return self->confirming.matcher &&
           line_pass_stream(&self->confirming, piece, length, first, matched, error);
}

static bool find(void *state, const uint8_t *text, size_t length, size_t *found, cz_error *error) {
    thread_state *self = state;
    const hyperscan_matcher *matcher = self->matcher;
    if (!self->scratch && !check(matcher->api.hs_alloc_scratch(matcher->blocks, &self->scratch), error)) {
        return false;
    }
    for (size_t begin = 0; begin < length;) {
        // Some of Hyperscan's engines run to the end of the text before any match is reported, so a scan
        // covers only about as much as the last match took to find.
        const uint8_t *stop = rawmemchr(text + begin + min_size(self->reach, length - 1 - begin), '\n');
        const size_t span = (size_t)(stop + 1 - text) - begin;
        self->match_end = span;
        if (!check(matcher->api.hs_scan(matcher->blocks, (const char *)text + begin, (unsigned)span, 0,
                                        self->scratch, stop_at_match, self),
                   error)) {
            return false;
        }
        if (self->match_end == span) {
            self->reach = min_size(FINDER_SPAN, 4 * (self->reach + span));
            begin += span;
            continue;
        }
        self->reach = self->match_end + self->reach / 2;
        *found = begin + self->match_end;
        if (matcher->exact) {
            return true;
        }
        const uint8_t *before = memrchr(text + begin, '\n', *found - begin);
        const uint8_t *line = before ? before + 1 : text + begin, *after = rawmemchr(text + *found, '\n');
        bool matched;
        if (!confirm(self, line, (size_t)(after + 1 - line), true, &matched, error)) {
            return false;
        }
        if (matched) {
            return true;
        }
        begin = (size_t)(after + 1 - text);
    }
    *found = length;
    return true;
}

static bool match_last(void *state, const uint8_t *line, size_t length, bool *matched, cz_error *error) {
    thread_state *self = state;
    // An LF after a final CR would make a CRLF of it.
    if (!self->matcher->exact || (self->matcher->has_crlf && line[length - 1] == '\r')) {
        return confirm(self, line, length, true, matched, error) &&
               confirm(self, line, 0, false, matched, error);
    }
    size_t found = 0;
    self->last_line.length = 0;
    const bool done = buffer_append(&self->last_line, line, length, error) &&
                      buffer_append(&self->last_line, "\n", 1, error) &&
                      find(self, self->last_line.bytes, length + 1, &found, error);
    *matched = found <= length;
    return done;
}

static bool open_stream(thread_state *self, cz_error *error) {
    hyperscan_matcher *matcher = self->matcher;
    self->streamed = 0;
    self->match_end = UINT64_MAX;
    if (self->stream) {
        return check(matcher->api.hs_reset_stream(self->stream, 0, NULL, NULL, NULL), error);
    }
    pthread_mutex_lock(&matcher->lock);
    if (!matcher->streams) {
        matcher->streams = compile(matcher, HS_MODE_STREAM, error);
    }
    const hs_database_t *streams = matcher->streams;
    pthread_mutex_unlock(&matcher->lock);
    return streams && check(matcher->api.hs_alloc_scratch(matcher->blocks, &self->scratch), error) &&
           check(matcher->api.hs_alloc_scratch(streams, &self->scratch), error) &&
           check(matcher->api.hs_open_stream(streams, 0, &self->stream), error);
}

static bool stream(void *state, const uint8_t *piece, size_t length, bool first, bool *matched,
                   cz_error *error) {
    thread_state *self = state;
    if (!self->matcher->exact || self->matcher->has_crlf) {
        return confirm(self, piece, length, first, matched, error);
    }
    if (first && !open_stream(self, error)) {
        return false;
    }
    const char *bytes = length ? (const char *)piece : "\n";
    length = max_size(length, 1);
    self->streamed += length;
    const bool done =
        check(self->matcher->api.hs_scan_stream(self->stream, bytes, (unsigned)length, 0, self->scratch,
                                                stop_at_match, self),
              error) &&
        (bytes[length - 1] != '\n' || self->match_end != UINT64_MAX ||
         check(self->matcher->api.hs_reset_stream(self->stream, 0, self->scratch, stop_at_match, self),
               error));
    *matched = self->match_end < self->streamed;
    return done;
}

static void free_matcher(line_finder *base) {
    hyperscan_matcher *self = (hyperscan_matcher *)base;
    self->api.hs_free_database(self->blocks);
    self->api.hs_free_database(self->streams);
    matcher_free(self->confirmer);
    free(self->printed);
    arena_free(&self->memory);
    free(self);
}

static line_matcher *create(const regex *pattern, bool invert, cpu_isa isa, cz_error *error) {
    static const finder_methods methods = {state_new, state_free,   find, match_last,
                                           stream,    free_matcher, NULL};
    static const char *const names[] = {HYPERSCAN_FUNCTIONS(LIBRARY_NAME) NULL};
#ifndef __x86_64__
    // On arm64, its port Vectorscan 5.4 missed a match that Hyperscan finds.
    error_set(error, ERROR_UNSUPPORTED, "matcher hyperscan is only for x86-64");
    return NULL;
#endif
    hyperscan_api api;
    if (!library_load("libhs.so.5", "libhyperscan5 or libvectorscan5", names, &api, error)) {
        return NULL;
    }
    if (api.hs_valid_platform() != HS_SUCCESS) {
        error_set(error, ERROR_UNSUPPORTED, "Hyperscan does not run on this CPU");
        return NULL;
    }
    hyperscan_matcher *self = memory_new(1, sizeof *self);
    *self = (hyperscan_matcher){.base = line_finder_base("hyperscan", &methods, invert, isa),
                                .api = api,
                                .pattern = pattern,
                                .has_crlf =
                                    regex_assertions(pattern->lines) & ASSERTION_BIT(ASSERT_LINE_END_OR_CRLF),
                                .lock = PTHREAD_MUTEX_INITIALIZER};
    self->blocks = take_strings(self) ? compile_checked_strings(self, error) : NULL;
    for (regex_dialect dialect = DIALECT_HYPERSCAN; dialect <= DIALECT_HYPERSCAN_RELAXED && !self->blocks;
         dialect++) {
        free(self->printed);
        self->printed = regex_print(pattern, pattern->lines, dialect, &self->exact);
        self->blocks = compile(self, HS_MODE_BLOCK, error);
    }
    if (!self->blocks || (!self->exact && !(self->confirmer = confirmer_new(self, error)))) {
        free_matcher(&self->base);
        return NULL;
    }
    if (!self->exact) {
        const char *second = self->confirmer->name;
        self->base.base.name = strcmp(second, "pcre2") == 0 ? "hyperscan+pcre2"
                               : strcmp(second, "dfa") == 0 ? "hyperscan+dfa"
                                                            : "hyperscan+bitstream";
    }
    return &self->base.base;
}

static bool suits(const regex *pattern) {
    return long_alternation(pattern) != NULL;
}

const text_matcher hyperscan_text_matcher = {"hyperscan", create, suits};
