#include "search/search.h"

#include <stdlib.h>
#include <string.h>

#include "core/regex/multiplex.h"
#include "search/choose.h"
#include "search/engines.h"

enum { MOST_THREADS = 1024 };

struct search {
    regex *pattern;
    search_options options;
    route_cache routes;
};

search *search_new(const regex_source *patterns, size_t count, const search_options *options,
                   cz_error *error) {
    regex *pattern =
        engine_check_options(options, error) ? regex_new(patterns, count, &options->regex, error) : NULL;
    if (!pattern) {
        return NULL;
    }
    search *self = memory_new(1, sizeof *self);
    *self = (search){pattern, *options, route_cache_new(pattern)};
    if (options->isa == ISA_BEST) {
        self->options.isa = isa_best();
    }
    const uint32_t threads = options->threads ? options->threads : cpu_count();
    self->options.threads = threads < MOST_THREADS ? threads : MOST_THREADS;
    return self;
}

void search_free(search *self) {
    if (!self) {
        return;
    }
    route_cache_free(&self->routes);
    regex_free(self->pattern);
    free(self);
}

static bool search_input(search *self, input *from, const line_sink *sink, search_result *result,
                         cz_error *error) {
    const search_engine *named = self->options.engine ? engine_named(self->options.engine) : NULL;
    const bool may_be_repair =
        named && (named->formats >> FORMAT_REPAIR & 1) && !(named->formats >> FORMAT_PLAIN & 1);
    format_kind format;
    const route *chosen =
        format_detect(from, may_be_repair, &format, error)
            ? choose_route(&self->routes, &self->options, from, format, sink != NULL, result, error)
            : NULL;
    if (!chosen) {
        return false;
    }
    const search_engine *engine = chosen->engine;
    result->engine = engine->name;
    result->algorithm = chosen->options.algorithm;
    result->format = format_name(format);
    // Only an empty file reaches an engine that does not read its format.
    return !(engine->formats >> format & 1) ||
           engine->run(chosen->prepared, from, format, sink, result, error);
}

bool search_file(search *self, const char *path, const line_sink *sink, search_result *result,
                 cz_error *error) {
    *result = (search_result){.isa = self->options.isa, .threads = self->options.threads};
    input from;
    bool done = input_open(&from, path, error);
    if (done) {
        done = search_input(self, &from, sink, result, error);
        input_close(&from);
    }
    if (!done) {
        error->file = path ? path : "(standard input)";
    }
    return done;
}

class_counts search_class_counts(const search *self) {
    arena scratch = {0};
    const byte_alphabet bytes = multiplex_bytes(self->pattern, self->pattern->lines);
    const char_alphabet characters = multiplex_characters(&scratch, self->pattern, self->pattern->lines);
    arena_free(&scratch);
    return (class_counts){bytes.code_count, bytes.streams, characters.code_count, characters.streams};
}

const char *search_engine_name(size_t index) {
    return engine_at(index) ? engine_at(index)->name : NULL;
}
