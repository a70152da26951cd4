// One entry of a suite's "tables". docs/suites.md says which keys each kind reads.
#pragma once

#include "harness/results/results.h"

// How a table is presented.
typedef struct {
    const char *name, *title, *note;
    const char *plot, *plot_title; // `plot` is NULL for no figure
    bool detail;                   // too long for report.md, which links to it
} table_heading;

// Which patterns and corpora it is about. What is empty or NULL allows any.
typedef struct {
    string_list regexsets, corpora, sizes;
    string_list patterns;                // ids
    const char *pattern;                 // one id, or ""
    json_t *where;                       // maps parameters to [lowest, highest]
    json_t *byte_streams, *char_streams; // arrays of numbers
    bool published_streams;              // a pattern has the numbers of streams that its paper gives it
} cell_filter;

typedef struct {
    const char *kind;
    table_heading heading;
    cell_filter filter;
    string_list routes, baselines;
    cell_kind cells;
    metric metric;
    json_t *definition; // checked. A builder reads the keys of its own kind from here.
} table_spec;

bool table_spec_parse(arena *owner, json_t *definition, table_spec *spec, cz_error *error);
// The spec with the routes, baselines and sizes of one of its `steps`.
table_spec table_spec_step(arena *owner, const table_spec *spec, const json_t *step);

// The value of a key: as it is or NULL; as text or ""; as a list, which may be empty.
json_t *table_spec_value(const table_spec *spec, const char *key);
const char *table_spec_text(const table_spec *spec, const char *key);
string_list table_spec_list(arena *owner, const table_spec *spec, const char *key);

// Whether the pattern passes the spec's filter. True for NULL.
bool table_spec_covers(const table_spec *spec, const entry *pattern);
// `key` is "byte_streams" or "char_streams". A pattern that no paper has keeps the measured number.
uint64_t streams_of(const table_spec *spec, const entry *pattern, const char *key);

const char *metric_unit(metric measure);
int metric_decimals(metric measure);
