#include "slp/engine.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/format/lzw/lzw.h"
#include "core/format/repair/repair.h"
#include "core/pipeline/grammar_watch.h"
#include "slp/walk.h"

#define AS_WRITTEN "nfa-as-written"

typedef struct {
    const search_setting *options;
    line_dfa *dfa; // one of these two
    line_nfa *nfa;
} slp;

static void *prepare(const regex *pattern, const search_setting *options, cz_error *error) {
    const char *algorithm = options->route.algorithm;
    line_dfa *dfa = !algorithm || strcmp(algorithm, "dfa") == 0 ? line_dfa_new(pattern, error) : NULL;
    line_nfa *nfa = NULL;
    if (algorithm_is(algorithm, AS_WRITTEN)) {
        nfa = line_nfa_as_written(pattern, error);
    } else if (!dfa && !algorithm_is(algorithm, "dfa")) {
        nfa = line_nfa_new(pattern, error);
    }
    if (!dfa && !nfa) {
        return NULL;
    }
    slp *self = memory_new(1, sizeof *self);
    *self = (slp){options, dfa, nfa};
    return self;
}

bool slp_search(const void *prepared, grammar_reader *reader, const line_sink *sink, search_result *result,
                cz_error *error) {
    const slp *self = prepared;
    const search_setting *options = self->options;
    result->algorithm = self->dfa                                            ? "dfa"
                        : algorithm_is(options->route.algorithm, AS_WRITTEN) ? AS_WRITTEN
                                                                             : "nfa";
    result_count(result, "states", self->dfa ? self->dfa->state_count : self->nfa->state_count);
    result->threads = 1;
    line_counter *counter = self->dfa ? dfa_counter_new(self->dfa, options->invert, error)
                                      : nfa_counter_new(self->nfa, options->invert, options->probe, error);
    if (!counter) {
        return false;
    }
    const bool done = slp_walk(reader, counter, options, sink, result, error);
    counter->free(counter);
    return done;
}

uint32_t slp_dfa_states(const void *prepared) {
    const line_dfa *dfa = ((const slp *)prepared)->dfa;
    return dfa ? dfa->state_count : 0;
}

static bool run(void *prepared, const search_job *job, search_result *result, cz_error *error) {
    input *from = job->text->from;
    grammar_reader *reader = watched_grammar_new(
        outer_format(&job->text->about) == FORMAT_LZW ? lzw_grammar_new(from) : repair_grammar_new(from),
        ((const slp *)prepared)->options, &result->doubts);
    const bool done = slp_search(prepared, reader, job->sink, result, error);
    reader->free(reader);
    return done;
}

static void free_prepared(void *prepared) {
    line_dfa_free(((slp *)prepared)->dfa);
    line_nfa_free(((slp *)prepared)->nfa);
    free(prepared);
}

static void explain(const search_result *result, char *line, size_t size) {
    if (algorithm_is(result->algorithm, AS_WRITTEN)) {
        snprintf(line, size, "states of the automaton: %" PRIu64, result_counter(result, "states"));
    }
}

const search_engine slp_engine = {
    .name = "slp",
    .formats = 1U << FORMAT_REPAIR | 1U << FORMAT_LZW,
    .algorithms = (const char *const[]){"dfa", "nfa", AS_WRITTEN, NULL},
    .reads_stored = true,
    .prepare = prepare,
    .run = run,
    .free = free_prepared,
    .explain = explain,
};
