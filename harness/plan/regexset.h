// A regex set: a JSON file of named patterns, or a plain list of them.
#pragma once

#include "harness/plan/route.h"
#include "search/search.h"

// How to draw a pattern's strings from each corpus.
typedef struct {
    uint64_t seed;
    uint32_t length, strings; // 0 for a pattern that is written out
    bool alternation;         // the strings are joined into one regex
    uint32_t at_most;         // if not 0, no string occurs more often for each 100 MB of the corpus
} string_draw;

// How to make a pattern's list, which is a file, from each corpus.
typedef struct {
    enum { LIST_NONE, LIST_WORDS, LIST_ADDRESSES, LIST_REGEXES } kind;
    uint64_t seed;
    uint32_t count;
    bool altered; // so that few of its members occur
} list_recipe;

typedef struct {
    const char *id;      // unique in a run
    const char *text;    // in czgrep's syntax; of a drawn pattern, a description
    const char *file;    // NULL for one from the command line
    bool is_numbered;    // its id is only its place, and may be changed
    string_list sets;    // the names of the sets that hold it
    string_list flags;   // of grep, for the routes with {flags}
    const route *oracle; // if not the suite's
    string_draw draw;
    list_recipe list;
    class_counts classes;
    json_t *definition;
} pattern;

typedef struct {
    const char *title;
    pattern *patterns;
    size_t count;
} regexset;

// Whether it is made anew for each corpus.
static inline bool pattern_is_drawn(const pattern *self) {
    return self->draw.strings || self->list.kind != LIST_NONE;
}

// Leaves the class counts at zero.
bool regexset_load(workspace *space, const char *name_or_path, regexset *set, cz_error *error);
// Adds a pattern that has no name of its own. `text` is valid UTF-8.
void regexset_add(workspace *space, const char *id, const char *text, regexset *set);
// Parses the pattern, and fills in its class counts.
bool pattern_measure(pattern *self, cz_error *error);
// Its record in machine.json, as a member of these sets. A new reference.
json_t *pattern_describe(const pattern *self, const string_list *sets);
// The pattern as a tool of this dialect needs it.
const char *pattern_spelling(const pattern *self, const char *dialect);
