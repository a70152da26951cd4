#include "search/search.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "core/format/archive/in_a_row.h"
#include "core/pipeline/records.h"
#include "core/regex/multiplex.h"
#include "core/regex/queries.h"
#include "search/choose.h"
#include "search/engines.h"
#include "search/side_search.h"

// A smaller file is over before a thread that another file holds could come to help.
enum { SMALLEST_LONG_FILE = 2 << 20 };

struct search {
    search_options options;
    search_plan plan;
    route_cache routes;
    _Atomic uint64_t long_bytes; // the sizes of the long files that are being searched, added up
};

search *search_new(const regex_source *patterns, size_t count, const search_options *options,
                   cz_error *error) {
    search *self = memory_new(1, sizeof *self);
    self->options = *options;
    if (!plan_search(&self->plan, patterns, count, options, error)) {
        search_free(self);
        return NULL;
    }
    self->routes = route_cache_new(self->plan.pattern, &self->plan.setting);
    return self;
}

void search_free(search *self) {
    if (self) {
        route_cache_free(&self->routes);
        plan_release(&self->plan);
    }
    free(self);
}

const char *search_warning(const search *self) {
    const char *warning = self->plan.pattern->warning;
    return warning ? warning : question_warning(&self->plan.question);
}

uint32_t search_threads(const search *self) {
    return self->plan.setting.threads;
}

thread_budget *search_budget(search *self) {
    return &self->plan.budget;
}

// Summaries describe the bytes that an LZ4 file holds. They are of no use if those are converted, and the
// notes on an archive need all of its headers.
static text_index *open_index(const search *self, const opened_text *text, const line_sink *sink) {
    if (self->options.reading.no_index || outer_format(&text->about) != FORMAT_LZ4 || !text_is_unread(text)) {
        return NULL;
    }
    const bool may_skip = !text->about.encoding && !text->about.archive && plan_may_skip(&self->plan, sink);
    const index_rules rules = {.query = may_skip ? self->plan.query : NULL,
                               .needs = plan_needs_of(&self->plan, sink),
                               .counts_summaries = self->options.explains};
    return index_open(text->from, &rules);
}

// `format` is what the text is to an engine.
static bool search_text(search *self, const search_job *job, format_kind format, search_result *result,
                        cz_error *error) {
    const route *chosen = choose_route(&self->routes, &self->options, job, format, result, error);
    if (!chosen) {
        return false;
    }
    const search_engine *engine = chosen->engine;
    result->engine = engine->name;
    result->algorithm = chosen->setting.route.algorithm;
    result->format = format;
    // Only an empty file reaches an engine that does not read its format.
    if (!(engine->formats >> format & 1)) {
        return true;
    }
    if (engine->reads_stored) {
        text_as_stored(job->text);
    }
    const bool done = engine->run(chosen->prepared, job, result, error);
    result->decoder_count = text_list_decoders(job->text, result->decoders);
    if (result->decoder_count && result->decoders[result->decoder_count - 1].report.has_packed_member &&
        !job->text->about.archive) {
        result->doubts.remark =
            "a later member of the file is compressed once more, and was searched as raw bytes";
    }
    result->summaries = job->index ? index_counts(job->index) : (summary_counts){0};
    return done;
}

// The text has not been unwrapped, in case its index is the faster way in.
static bool enter_or_unwrap(const search *self, side_file *side, opened_text *text, const line_sink *sink,
                            search_result *result, cz_error *error) {
    chunk_source *source = side_enter(&self->plan, side, text, sink);
    if (source) {
        text_set_source(text, source);
    }
    result->is_indexed = source != NULL;
    if (!source && !text_unwrap(text, text->rules.source.decoder, error)) {
        return false;
    }
    text_join_members(text);
    return true;
}

// `side` is NULL unless it may be entered.
static bool search_walked(search *self, const walked_text *next, const text_visitor *visitor, side_file *side,
                          search_result *result, cz_error *error) {
    opened_text *text = next->text;
    // What was decoded in search of an archive cannot be read again, unless it is a regular file.
    const format_kind format =
        visitor->members && !text->from->regular ? FORMAT_PLAIN : outer_format(&text->about);
    const uint64_t size = format == FORMAT_PLAIN && text->from->regular ? text->from->size : 0;
    const line_sink *sink = visitor->begin(visitor->context, next->name, size);
    record_sink *records =
        self->options.record_start ? record_sink_new(&self->plan.question.records, sink) : NULL;
    sink = records ? record_sink_lines(records) : sink;
    if (side && !enter_or_unwrap(self, side, text, sink, result, error)) {
        return records && record_sink_finish(records, false, result, error);
    }
    const search_job job = {text, open_index(self, text, sink), sink};
    bool done = search_text(self, &job, format, result, error);
    done = records ? record_sink_finish(records, done, result, error) : done;
    index_free(job.index);
    if (!done && !*next->name) {
        text_blame(text, error);
    }
    return done;
}

static search_result new_result(const search *self) {
    return (search_result){.isa = self->plan.setting.isa, .threads = self->plan.setting.threads};
}

static void report_failure(const search *self, const text_visitor *visitor, const cz_error *error) {
    const search_result nothing = new_result(self);
    visitor->begin(visitor->context, "", 0);
    visitor->end(visitor->context, &nothing, error);
}

// A file that will outlast those beside it can count on their threads.
static opening_rules begin_opening(search *self, uint64_t long_size) {
    opening_rules rules = self->plan.setting.opening;
    if (long_size && atomic_fetch_add(&self->long_bytes, long_size) < long_size / 2) {
        rules.source.awaited_threads = (int32_t)self->plan.setting.threads - 1;
    }
    return rules;
}

static void read_texts(search *self, const char *path, const text_visitor *visitor, side_file *side,
                       bool is_indexed) {
    cz_error error;
    input from;
    if (!input_open(&from, path, &error)) {
        report_failure(self, visitor, &error);
        return;
    }
    search_result result = new_result(self);
    from.remark = &result.doubts.remark;
    const search_plan *plan = &self->plan;
    const bool may_enter = (is_indexed || side_find_open(plan, &from, visitor->members, side)) &&
                           side_may_enter(plan, side, &from);
    const uint64_t long_size = from.regular && from.size >= SMALLEST_LONG_FILE ? from.size : 0;
    text_walk *walk =
        text_walk_new(&from, &(walk_rules){begin_opening(self, long_size), plan->expected_formats,
                                           may_enter ? UINT32_MAX : plan->stored_formats,
                                           may_enter ? NULL : visitor->members});
    walked_text next;
    bool more = true, is_itself = false;
    for (task_status status; more && (status = text_walk_next(walk, &next, &error)) != TASK_NONE;
         result = new_result(self)) {
        if (status != TASK_OK) {
            visitor->begin(visitor->context, next.name, 0);
        }
        bool done = status == TASK_OK &&
                    search_walked(self, &next, visitor, may_enter ? side : NULL, &result, &error);
        result.why_not_indexed = side->why_not;
        // A change to the file is the better explanation of any damage.
        if ((is_itself = !*next.name)) {
            done = input_is_intact(&from, &error) && done;
        }
        if (!done) {
            text_walk_note_failure(walk, &error);
        }
        more = visitor->end(visitor->context, &result, done ? NULL : &error) &&
               !(is_itself && status == TASK_OK);
    }
    text_walk_free(walk);
    if (long_size) {
        atomic_fetch_sub(&self->long_bytes, long_size);
    }
    if (!is_itself && !input_is_intact(&from, &error)) {
        report_failure(self, visitor, &error);
    } else if (more && result.doubts.remark && visitor->remark) {
        visitor->remark(visitor->context, result.doubts.remark);
    }
    input_close(&from);
}

// The pattern is compiled all the same, since that may fail.
static bool skip_file(search *self, const side_file *side, const text_visitor *visitor) {
    search_result result = new_result(self);
    result.format = record_format(side->record);
    const search_engine *engine = engine_for(result.format, &self->options);
    if (!engine || !route_prepare(&self->routes, engine, &self->options.route, &(cz_error){0})) {
        return false;
    }
    result.engine = engine->name;
    result.is_indexed = true;
    result.blocks_skipped = side_span_count(side);
    result.text_length = result.bytes_skipped = side->record->text;
    snprintf(result.reason, sizeof result.reason, "the index rules out the whole file");
    visitor->begin(visitor->context, "", 0);
    visitor->end(visitor->context, &result, NULL);
    return true;
}

void search_texts(search *self, const char *path, const text_visitor *visitor) {
    side_file side;
    const bool is_indexed = side_find(&self->plan, path, visitor->members, &side);
    if (!is_indexed || !side_rules_out(&self->plan, path, &side, visitor->members, visitor->ignores_empty) ||
        !skip_file(self, &side, visitor)) {
        read_texts(self, path, visitor, &side, is_indexed);
    }
    side_file_release(&side);
}

typedef struct {
    const line_sink *sink;
    search_result *result;
    cz_error *error;
    bool done;
} one_text;

static const line_sink *begin_one(void *context, const char *name, uint64_t size) {
    (void)name, (void)size;
    return ((const one_text *)context)->sink;
}

static bool end_one(void *context, const search_result *result, const cz_error *error) {
    one_text *self = context;
    *self->result = *result;
    if (error) {
        *self->error = *error;
    }
    return self->done = !error;
}

bool search_file(search *self, const char *path, const line_sink *sink, search_result *result,
                 cz_error *error) {
    one_text only = {sink, result, error, false};
    search_texts(self, path, &(text_visitor){&only, NULL, begin_one, end_one, NULL, false});
    if (!only.done) {
        error->file = path ? path : "(standard input)";
    }
    return only.done;
}

bool search_needs_line_ends(const search *self) {
    return self->options.invert || self->options.term_count || self->options.record_start ||
           regex_assertions(self->plan.pattern->lines) & ~(uint32_t)WORD_ASSERTIONS;
}

class_counts search_class_counts(const search *self) {
    arena scratch = {0};
    const byte_alphabet bytes = multiplex_bytes(self->plan.pattern, self->plan.pattern->lines);
    const char_alphabet characters =
        multiplex_characters(&scratch, self->plan.pattern, self->plan.pattern->lines);
    arena_free(&scratch);
    return (class_counts){bytes.code_count, bytes.streams, characters.code_count, characters.streams};
}

void search_explain_engine(const search_result *result, char *line, size_t size) {
    const search_engine *engine = engine_named(result->engine);
    *line = '\0';
    if (engine->explain) {
        engine->explain(result, line, size);
    }
}

const char *search_engine_name(size_t index) {
    return engine_at(index) ? engine_at(index)->name : NULL;
}

span_pattern *search_spans(const search *self, cz_error *error) {
    const regex *positive = self->plan.question.positive;
    return span_pattern_new(positive ? positive : self->plan.pattern, &self->options.regex,
                            self->plan.setting.isa, error);
}
