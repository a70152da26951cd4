#include <dirent.h>
#include <stdlib.h>
#include <string.h>

#include "harness/commands/commands.h"
#include "harness/corpus/corpus.h"
#include "harness/plan/catalogue.h"
#include "harness/plan/regexset.h"
#include "harness/support/json.h"

// The names of the JSON files in a data folder, sorted.
static bool names_in(workspace *space, const char *folder, string_list *names, cz_error *error) {
    const char *path = text_format(&space->memory, "%s/%s", space->data, folder);
    struct dirent **files;
    const int count = scandir(path, &files, NULL, alphasort);
    if (count < 0) {
        return error_file(error, path);
    }
    for (int index = 0; index < count; index++) {
        const char *file = files[index]->d_name, *dot = strrchr(file, '.');
        if (dot && text_equal(dot, ".json")) {
            string_list_add(&space->memory, names,
                            text_format(&space->memory, "%.*s", (int)(dot - file), file));
        }
        free(files[index]);
    }
    free(files);
    return true;
}

static void print_row(const char *name, const char *description) {
    printf("  %-24s %s\n", name, description);
}

static bool list_each_suite(workspace *space, void (*show)(const char *name, const json_t *suite),
                            cz_error *error) {
    string_list names = {0};
    bool ok = names_in(space, "suites", &names, error);
    for (size_t index = 0; ok && index < names.count; index++) {
        const char *path = workspace_find(space, "suites", "suite", names.items[index], error);
        const json_t *suite = path ? workspace_load(space, path, error) : NULL;
        ok = suite != NULL;
        // The catalogues of routes and formats share the folder, and have no cells.
        if (json_is_array(json_object_get(suite, "cells"))) {
            show(names.items[index], suite);
        }
    }
    return ok;
}

static void show_title(const char *name, const json_t *suite) {
    print_row(name, json_text_or(suite, "title", ""));
}

static void show_tables(const char *name, const json_t *suite) {
    const json_t *tables = json_object_get(suite, "tables");
    printf(" suite %s\n", name);
    for (size_t index = 0; index < json_array_size(tables); index++) {
        const json_t *next = json_array_get(tables, index);
        const char *own = json_text_or(next, "name", ""), *plot = json_text_or(next, "plot", own);
        if (!text_equal(json_text_or(next, "kind", ""), "answer")) {
            print_row(own, json_text_or(next, "title", ""));
        }
        if (!text_equal(plot, own)) {
            print_row(plot, json_text_or(next, "plot_title", "Its figure"));
        }
    }
}

static bool list_suites(workspace *space, cz_error *error) {
    return list_each_suite(space, show_title, error);
}

static bool list_tables(workspace *space, cz_error *error) {
    return list_each_suite(space, show_tables, error);
}

static bool list_catalogue(json_t *catalogue, const char *description_key) {
    for (void *item = json_object_iter(catalogue); item; item = json_object_iter_next(catalogue, item)) {
        print_row(json_object_iter_key(item),
                  json_text_or(json_object_iter_value(item), description_key, ""));
    }
    return catalogue != NULL;
}

static bool list_corpora(workspace *space, cz_error *error) {
    return list_catalogue(corpus_manifest(space, error), "description");
}

static bool list_routes(workspace *space, cz_error *error) {
    return list_catalogue(catalogue_load(space, error), "label");
}

static bool list_patterns(workspace *space, cz_error *error) {
    string_list names = {0};
    if (!names_in(space, "regexsets", &names, error)) {
        return false;
    }
    for (size_t index = 0; index < names.count; index++) {
        regexset set;
        if (!regexset_load(space, names.items[index], &set, error)) {
            return false;
        }
        printf(" regex set %s: %s\n", names.items[index], set.title);
        for (size_t place = 0; place < set.count; place++) {
            print_row(set.patterns[place].id, set.patterns[place].text);
        }
    }
    return true;
}

verdict command_list(workspace *space, int argc, char **argv, cz_error *error) {
    static const struct {
        const char *name;
        bool (*list)(workspace *space, cz_error *error);
    } topics[] = {{"suites", list_suites},
                  {"corpora", list_corpora},
                  {"routes", list_routes},
                  {"patterns", list_patterns},
                  {"tables", list_tables}};
    bool any = false;
    for (size_t index = 0; index < COUNT_OF(topics); index++) {
        if (argc == 1 || (argc == 2 && text_equal(argv[1], topics[index].name))) {
            printf("%s%s:\n", any ? "\n" : "", topics[index].name);
            any = true;
            if (!topics[index].list(space, error)) {
                return VERDICT_ERROR;
            }
        }
    }
    if (!any) {
        error_set(error, ERROR_USAGE, "list takes one of suites, corpora, routes, patterns and tables");
    }
    return any ? VERDICT_GOOD : VERDICT_ERROR;
}
