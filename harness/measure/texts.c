#include "harness/measure/texts.h"

#include <string.h>

#include "harness/measure/scope.h"
#include "harness/support/corpus_name.h"

// Its name with `depth` parts of its path, and its size.
static const char *longer_name(arena *owner, const corpus *text, size_t depth) {
    const char *size = text->name + strlen(corpus_stem(owner, text->name));
    return text->origin ? text_format(owner, "%s%s", path_tail(owner, text->origin, depth), size)
                        : text->name;
}

// Corpora with one name get as much of their paths as tells them apart.
static bool name_apart(arena *owner, corpus_list *corpora, cz_error *error) {
    enum { DEEPEST = 256 };
    string_list names = {0};
    for (const corpus *next = corpora->items; next < END_OF(corpora->items, corpora->count); next++) {
        size_t depth = 1;
        for (const corpus *other = corpora->items; other < END_OF(corpora->items, corpora->count); other++) {
            if (other == next || !text_equal(next->name, other->name)) {
                continue;
            }
            do {
                depth += depth == 1 ||
                         text_equal(longer_name(owner, next, depth), longer_name(owner, other, depth));
            } while (depth < DEEPEST &&
                     text_equal(longer_name(owner, next, depth), longer_name(owner, other, depth)));
        }
        if (depth >= DEEPEST) {
            return error_set(error, ERROR_USAGE, "two corpora are the same '%s'; give it once", next->name);
        }
        string_list_add(owner, &names, depth > 1 ? longer_name(owner, next, depth) : next->name);
    }
    for (size_t index = 0; index < names.count; index++) {
        corpora->items[index].name = names.items[index];
        json_object_set_new(corpora->items[index].record, "name", json_string(names.items[index]));
    }
    return true;
}

static bool obtain_all(workspace *space, const string_list *requests, corpus_list *corpora, bool *unavailable,
                       cz_error *error) {
    corpora->items = arena_new(&space->memory, requests->count, sizeof *corpora->items);
    corpora->count = requests->count;
    for (size_t index = 0; index < requests->count; index++) {
        if (!corpus_obtain(space, requests->items[index], &corpora->items[index], unavailable, error)) {
            return false;
        }
    }
    return requests->count ? name_apart(&space->memory, corpora, error)
                           : error_set(error, ERROR_USAGE, "this suite names no corpus; give --corpus");
}

static bool has_task_without_pattern(const plan *suite) {
    bool found = false;
    for (size_t index = 0; index < suite->task_count; index++) {
        found = found || !suite->tasks[index].pattern;
    }
    return found;
}

static bool obtain_own(workspace *space, const plan *suite, corpus_list *corpora, bool *unavailable,
                       cz_error *error) {
    const size_t searched = suite->corpora.count;
    const size_t count = searched + (has_task_without_pattern(suite) ? suite->unsearched_corpora.count : 0);
    string_list requests = {0};
    for (size_t index = 0; index < count; index++) {
        string_list_add(&space->memory, &requests,
                        index < searched ? suite->corpora.items[index]
                                         : suite->unsearched_corpora.items[index - searched]);
    }
    if (!obtain_all(space, &requests, corpora, unavailable, error)) {
        return false;
    }
    for (size_t index = searched; index < count; index++) {
        corpora->items[index].unsearched = true;
        json_object_set_new(corpora->items[index].record, "unsearched", json_true());
    }
    return true;
}

// Only a suite's own corpora give way to generated ones. One that the user named must be had.
static bool obtain_corpora(workspace *space, const string_list *requests, const plan *suite,
                           corpus_list *corpora, cz_error *error) {
    const bool named = requests->count > 0;
    bool unavailable = false;
    if (named ? obtain_all(space, requests, corpora, &unavailable, error)
              : obtain_own(space, suite, corpora, &unavailable, error)) {
        return true;
    }
    if (named || !unavailable || !suite->fallback_corpora.count) {
        return false;
    }
    const char *note =
        "The real corpora could not be fetched, so this run uses GENERATED corpora. Its figures "
        "are not comparable with those of a run on real text.";
    fprintf(stderr, "Cannot fetch %s: %s\nNote: %s\n", error->file, error->message, note);
    string_list_add(&space->memory, &corpora->notes, note);
    return obtain_all(space, &suite->fallback_corpora, corpora, &unavailable, error);
}

static bool shape_corpora(workspace *space, const plan *suite, corpus_list *corpora, cz_error *error) {
    for (size_t index = 0; suite->shortest_line && index < corpora->count; index++) {
        if (!corpus_join_lines(space, suite->shortest_line, &corpora->items[index], error)) {
            return false;
        }
    }
    bool ok = scope_add_slices(space, suite, &corpora->items, &corpora->count, error);
    for (size_t index = 0; ok && index < corpora->count; index++) {
        ok = corpus_note_line_ends(&corpora->items[index], error);
    }
    return ok;
}

bool texts_obtain(workspace *space, const string_list *requests, const plan *suite, corpus_list *corpora,
                  cz_error *error) {
    return obtain_corpora(space, requests, suite, corpora, error) &&
           shape_corpora(space, suite, corpora, error);
}
