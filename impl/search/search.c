#include "search/search.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/utf8.h"
#include "core/regex/multiplex.h"
#include "core/regex/queries.h"
#include "search/choose.h"
#include "search/engines.h"

enum { MOST_THREADS = 1024, LARGEST_DICTIONARY = INT32_MAX };

struct search {
    regex *pattern;
    search_options options;
    route_cache routes;
    buffer dictionary;
};

// Whether the tree has a class without an ASCII member, or one that adds a few accented letters to ASCII.
static bool needs_more_than_ascii(const regex_node *tree) {
    for (size_t index = 0; index < tree->child_count; index++) {
        const regex_node *child = tree->children[index];
        const bool is_ascii = child->set.count && child->set.ranges[child->set.count - 1].last < 0x80;
        if (!is_ascii && needs_more_than_ascii(child)) {
            return true;
        }
    }
    const char_set set = tree->set;
    const uint32_t last = set.count ? set.ranges[set.count - 1].last : 0;
    return last >= 0x80 && (set.ranges->first >= 0x80 || (last < 0x17F && char_set_size(set) < 128));
}

// Without these no pattern can name a character beyond ASCII, so the tree of a long list need not be walked.
static bool may_leave_ascii(const regex_source *patterns, size_t count) {
    for (size_t index = 0; index < count; index++) {
        const regex_source next = patterns[index];
        if (next.length && (!text_is_ascii((const uint8_t *)next.text, next.length) ||
                            memchr(next.text, '\\', next.length) || memchr(next.text, '[', next.length))) {
            return true;
        }
    }
    return false;
}

// A named engine or algorithm runs its own method on every block. Summaries know only lines that end in LF,
// and the text before any conversion.
static bool may_skip_blocks(const search_options *options) {
    const bool is_named =
        (options->engine && engine_named(options->engine)) || options->algorithm || options->code_width;
    return !options->no_index && !is_named && !options->regex.null_data && !search_encoding(options);
}

uint32_t search_threads(const search_options *options) {
    const uint32_t threads = options->threads ? options->threads : cpu_count();
    return threads < MOST_THREADS ? threads : MOST_THREADS;
}

static bool read_dictionary(const char *path, buffer *dictionary, cz_error *error) {
    input from;
    bool done = input_open(&from, path, error);
    if (done) {
        done = input_read_rest(&from, dictionary, LARGEST_DICTIONARY, "the dictionary", error);
        input_close(&from);
    }
    error->file = done ? NULL : path;
    return done;
}

search *search_new(const regex_source *patterns, size_t count, const search_options *options,
                   cz_error *error) {
    regex *pattern =
        engine_check_options(options, error) ? regex_new(patterns, count, &options->regex, error) : NULL;
    if (!pattern) {
        return NULL;
    }
    search *self = memory_new(1, sizeof *self);
    *self = (search){pattern, *options, route_cache_new(pattern), {0}};
    self->options.checks_utf8 =
        pattern->unicode && may_leave_ascii(patterns, count) && needs_more_than_ascii(pattern->lines);
    self->options.query = may_skip_blocks(options) ? index_query_new(pattern) : NULL;
    if (options->isa == ISA_BEST) {
        self->options.isa = isa_best();
    }
    self->options.threads = search_threads(options);
    self->options.dictionary = options->dictionary_path ? &self->dictionary : NULL;
    if (options->dictionary_path && !read_dictionary(options->dictionary_path, &self->dictionary, error)) {
        search_free(self);
        return NULL;
    }
    return self;
}

void search_free(search *self) {
    if (!self) {
        return;
    }
    route_cache_free(&self->routes);
    index_query_free(self->options.query);
    regex_free(self->pattern);
    buffer_free(&self->dictionary);
    free(self);
}

const char *search_warning(const search *self) {
    return self->pattern->warning;
}

static bool run_route(search *self, input *from, format_kind format, const line_sink *sink,
                      search_result *result, cz_error *error) {
    const route *chosen =
        choose_route(&self->routes, &self->options, from, format, sink != NULL, result, error);
    if (!chosen) {
        return false;
    }
    const search_engine *engine = chosen->engine;
    result->engine = engine->name;
    result->algorithm = chosen->options.algorithm;
    result->format = format_name(format);
    result->plain_size = format == FORMAT_PLAIN && from->regular ? from->size : 0;
    // Only an empty file reaches an engine that does not read its format.
    return !(engine->formats >> format & 1) ||
           engine->run(chosen->prepared, from, format, sink, result, error);
}

// For an engine that never had the text: decodes its first chunk, or with `thorough` as far as it is ASCII.
static bool is_foreign(const search *self, input *from, format_kind format, bool thorough) {
    const source_options reading = {.isa = self->options.isa};
    chunk_source *source = format_open(format, from, &reading);
    void *chunk = source->methods->chunk_new();
    bool found = false;
    cz_error unused;
    task_status status;
    size_t budget = SIZE_MAX;
    do {
        chunk_progress text;
        status = source->methods->claim(source, chunk, &unused);
        found = (status == TASK_OK || status == TASK_LAST) &&
                source->methods->produce(source, chunk, &text, &unused) &&
                has_foreign_bytes(text.symbols, text.ready, &budget);
    } while (status == TASK_OK && thorough && !found && budget == SIZE_MAX);
    source->methods->chunk_free(chunk);
    source_free(source);
    return found;
}

static bool search_input(search *self, input *from, const line_sink *sink, search_result *result,
                         cz_error *error) {
    const search_engine *named = self->options.engine ? engine_named(self->options.engine) : NULL;
    // An engine that reads few formats says what the user expects.
    const uint32_t expected = named && !(named->formats >> FORMAT_PLAIN & 1) ? named->formats : 0;
    format_kind format;
    format_clues clues = clues_of_file(from);
    clues.is_lenient = self->options.searches_unreadable;
    if (!format_detect_with(from, clues, expected, &format, error)) {
        return false;
    }
    const uint64_t start = from->offset;
    const bool done = run_route(self, from, format, sink, result, error);
    if (named || !from->regular) {
        return done;
    }
    if (!done && result->needs_text) {
        input_seek(from, start);
        memset(result->counters, 0, sizeof result->counters);
        result->summaries = (summary_counts){0};
        return run_route(self, from, format, sink, result, error);
    }
    if (done && self->options.checks_utf8 && strcmp(result->engine, "slp") == 0) {
        input_seek(from, start);
        result->doubts.is_not_utf8 = is_foreign(self, from, format, !result->selected);
    }
    return done;
}

static search_result new_result(const search *self) {
    return (search_result){.isa = self->options.isa, .threads = self->options.threads};
}

bool search_file(search *self, const char *path, const line_sink *sink, search_result *result,
                 cz_error *error) {
    *result = new_result(self);
    input from;
    bool done = input_open(&from, path, error);
    if (done) {
        from.remark = &result->doubts.remark;
        done = search_input(self, &from, sink, result, error);
        // A change to the file is the better explanation of any damage.
        done = input_is_intact(&from, error) && done;
        input_close(&from);
    }
    if (!done) {
        error->file = path ? path : "(standard input)";
    }
    return done;
}

void search_members(search *self, const char *path, member_choice itself, const member_visitor *visitor) {
    search_result result = new_result(self);
    cz_error error;
    input from;
    if (!input_open(&from, path, &error)) {
        visitor->begin(visitor->context, "");
        visitor->end(visitor->context, &result, &error);
        return;
    }
    from.remark = &result.doubts.remark;
    const source_options reading = source_options_for(&self->options);
    member_walk *walk = member_walk_new(&from, itself, visitor->filter, &reading);
    member_text next;
    bool more = true;
    for (task_status status; more && (status = member_walk_next(walk, &next, &error)) != TASK_NONE;
         result = new_result(self)) {
        const line_sink *sink = visitor->begin(visitor->context, next.name);
        bool done = status == TASK_OK;
        // A file that is no archive is read again, by whichever engine suits it.
        const bool is_whole = done && !*next.name;
        if (is_whole && from.regular) {
            input_seek(&from, 0);
            done = search_input(self, &from, sink, &result, &error);
        } else if (done) {
            done = run_route(self, next.text, FORMAT_PLAIN, sink, &result, &error);
        }
        if (!done) {
            member_walk_note_failure(walk, &error);
        }
        more = visitor->end(visitor->context, &result, done ? NULL : &error) && !is_whole;
    }
    member_walk_free(walk);
    if (!input_is_intact(&from, &error)) {
        visitor->begin(visitor->context, "");
        visitor->end(visitor->context, &result, &error);
    }
    input_close(&from);
}

bool search_needs_line_ends(const search *self) {
    return self->options.invert || regex_assertions(self->pattern->lines) & ~(uint32_t)WORD_ASSERTIONS;
}

class_counts search_class_counts(const search *self) {
    arena scratch = {0};
    const byte_alphabet bytes = multiplex_bytes(self->pattern, self->pattern->lines);
    const char_alphabet characters = multiplex_characters(&scratch, self->pattern, self->pattern->lines);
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
    return span_pattern_new(self->pattern, &self->options.regex, self->options.isa, error);
}
