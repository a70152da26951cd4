#include "lzgrep/string_matcher.h"

#include <stdlib.h>

#include "lzgrep/string_finder.h"

typedef struct {
    string_finder base;
    const string_algorithm *algorithm;
    const search_strings *strings;
    void *tables;
} string_matcher;

static size_t find(const string_finder *base, const uint8_t *text, size_t length) {
    const string_matcher *self = (const string_matcher *)base;
    return self->algorithm->find(self->tables, self->strings, text, length);
}

static void free_matcher(string_finder *base) {
    free(((string_matcher *)base)->tables);
    free(base);
}

void *string_tables_new(const string_algorithm *algorithm, const search_strings *strings, cz_error *error) {
    void *tables = algorithm->build(strings);
    if (!tables) {
        error_set(error, ERROR_UNSUPPORTED, "this algorithm's automaton for the strings would pass 256 MB");
    }
    return tables;
}

line_matcher *string_matcher_new(const string_algorithm *algorithm, const search_strings *strings,
                                 bool invert, cpu_isa isa, cz_error *error) {
    void *tables = string_tables_new(algorithm, strings, error);
    if (!tables) {
        return NULL;
    }
    string_matcher *self = memory_new(1, sizeof *self);
    *self = (string_matcher){{string_finder_base(NULL, invert, isa), find, free_matcher, strings->longest},
                             algorithm,
                             strings,
                             tables};
    return &self->base.base.base;
}
