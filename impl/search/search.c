#include "search/search.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "core/regex/multiplex.h"
#include "search/engines.h"
#include "search/route.h"

enum { MOST_THREADS = 1024 };

// The pattern, compiled for one route.
typedef struct prepared_route {
    struct prepared_route *next;
    route route;
    void *prepared;
} prepared_route;

struct search {
    regex *pattern;
    search_options options;
    pthread_mutex_t lock;
    prepared_route *routes;
};

search *search_new(const regex_source *patterns, size_t count, const search_options *options,
                   cz_error *error) {
    regex *pattern =
        engine_check_options(options, error) ? regex_new(patterns, count, &options->regex, error) : NULL;
    if (!pattern) {
        return NULL;
    }
    search *self = memory_new(1, sizeof *self);
    *self = (search){.pattern = pattern, .options = *options, .lock = PTHREAD_MUTEX_INITIALIZER};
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
    while (self->routes) {
        prepared_route *next = self->routes->next;
        self->routes->route.engine->free(self->routes->prepared);
        free(self->routes);
        self->routes = next;
    }
    regex_free(self->pattern);
    free(self);
}

// Routes take their names from static tables or from the options, so equal names have equal addresses.
static bool same_route(const route *a, const route *b) {
    return a->engine == b->engine && a->options.matcher == b->options.matcher &&
           a->options.algorithm == b->options.algorithm && a->options.twist == b->options.twist;
}

static void *prepare(search *self, const route *wanted, cz_error *error) {
    pthread_mutex_lock(&self->lock);
    prepared_route *entry = self->routes;
    while (entry && !same_route(&entry->route, wanted)) {
        entry = entry->next;
    }
    if (!entry) {
        entry = memory_new(1, sizeof *entry);
        *entry = (prepared_route){.next = self->routes, .route = *wanted};
        entry->prepared = wanted->engine->prepare(self->pattern, &entry->route.options, error);
        if (entry->prepared) {
            self->routes = entry;
        } else {
            free(entry);
            entry = NULL;
        }
    }
    pthread_mutex_unlock(&self->lock);
    return entry ? entry->prepared : NULL;
}

static bool search_input(search *self, input *from, const line_sink *sink, search_result *result,
                         cz_error *error) {
    format_kind format;
    route chosen;
    if (!format_detect(from, &format, error) ||
        !route_choose(self->pattern, &self->options, from, format, &chosen, error)) {
        return false;
    }
    result->engine = chosen.engine->name;
    result->algorithm = chosen.options.algorithm;
    result->format = format_name(format);
    memcpy(result->reason, chosen.reason, sizeof result->reason);
    void *prepared = prepare(self, &chosen, error);
    // Only an empty file reaches an engine that does not read its format.
    return prepared && (!(chosen.engine->formats >> format & 1) ||
                        chosen.engine->run(prepared, from, format, sink, result, error));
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
