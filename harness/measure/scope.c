#include "harness/measure/scope.h"

#include "harness/support/corpus_name.h"
#include "harness/support/json.h"

typedef struct {
    corpus *items;
    size_t count;
} corpus_array;

static bool takes_name(const corpus_scope *scope, const corpus *corpora, size_t count, const corpus *text) {
    bool names_any = false;
    for (size_t index = 0; index < count; index++) {
        names_any = names_any || corpus_is_named(corpora[index].name, &scope->corpora);
    }
    return !names_any || corpus_is_named(text->name, &scope->corpora);
}

bool scope_holds(const corpus_scope *scope, const corpus *corpora, size_t count, const corpus *text) {
    bool sized = !scope->sizes.count && !text->sliced;
    for (size_t index = 0; index < scope->sizes.count; index++) {
        sized = sized || string_list_find(&text->sizes, scope->sizes.items[index]) < text->sizes.count;
    }
    return sized && takes_name(scope, corpora, count, text);
}

static string_list sizes_wanted(arena *owner, const plan *suite, const corpus_array *all,
                                const corpus *text) {
    string_list sizes = {0};
    for (size_t place = 0; !text->unsearched && place < suite->task_count; place++) {
        const corpus_scope *scope = suite->tasks[place].scope;
        for (size_t index = 0; index < scope->sizes.count; index++) {
            if (string_list_find(&sizes, scope->sizes.items[index]) == sizes.count &&
                takes_name(scope, all->items, all->count, text)) {
                string_list_add(owner, &sizes, scope->sizes.items[index]);
            }
        }
    }
    return sizes;
}

static void serve(arena *owner, corpus *text, const char *size) {
    string_list_add(owner, &text->sizes, size);
    json_object_set_new(text->record, "sizes", json_from_strings(&text->sizes));
}

static bool has_name(const corpus_array *corpora, const char *name) {
    bool found = false;
    for (size_t index = 0; index < corpora->count; index++) {
        found = found || text_equal(corpora->items[index].name, name);
    }
    return found;
}

static bool add_slice(workspace *space, const corpus_array *given, corpus *whole, const char *size,
                      corpus_array *made, cz_error *error) {
    arena *memory = &space->memory;
    uint64_t limit = 0;
    if (!text_to_size(size, &limit) || limit >= whole->bytes) {
        serve(memory, whole, size);
        return true;
    }
    corpus slice = *whole;
    slice.name = text_format(memory, "%s:%s", corpus_stem(memory, whole->name), size);
    if (has_name(given, slice.name) || has_name(made, slice.name)) {
        return true;
    }
    slice.sliced = true;
    slice.sizes = (string_list){0};
    slice.record = workspace_keep(space, json_deep_copy(whole->record));
    json_object_set_new(slice.record, "name", json_string(slice.name));
    json_object_set_new(slice.record, "sliced", json_true());
    serve(memory, &slice, size);
    if (!corpus_cut_down(space, limit, &slice, error)) {
        return false;
    }
    if (slice.bytes) {
        *APPEND(memory, made->items, made->count) = slice;
    } else {
        fprintf(stderr, "Note: %s holds no whole line, so its cells are left out\n", slice.name);
    }
    return true;
}

bool scope_add_slices(workspace *space, const plan *suite, corpus **corpora, size_t *count, cz_error *error) {
    const corpus_array given = {*corpora, *count};
    corpus_array made = {0};
    for (size_t place = 0; place < given.count; place++) {
        corpus *whole = &given.items[place];
        const string_list sizes = sizes_wanted(&space->memory, suite, &given, whole);
        for (size_t index = 0; index < sizes.count; index++) {
            if (!add_slice(space, &given, whole, sizes.items[index], &made, error)) {
                return false;
            }
        }
        *APPEND(&space->memory, made.items, made.count) = *whole;
    }
    *corpora = made.items;
    *count = made.count;
    return true;
}
