#include "harness/support/workspace.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "harness/support/encoding.h"
#include "harness/support/json.h"

static const char *parent_of(arena *owner, const char *path) {
    const char *slash = strrchr(path, '/');
    return text_format(owner, "%.*s", slash ? (int)(slash - path) : 0, path);
}

static const char *environment(const char *name) {
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static bool holds_data(arena *owner, const char *directory) {
    return file_exists(text_format(owner, "%s/suites/routes.json", directory));
}

static const char *user_cache(arena *owner) {
    const char *base = environment("XDG_CACHE_HOME"), *home = environment("HOME");
    if (base) {
        return text_format(owner, "%s/czgrep", base);
    }
    return text_format(owner, "%s/.cache/czgrep", home ? home : ".");
}

bool workspace_open(workspace *space, cz_error *error) {
    *space = (workspace){.documents = json_array()};
    arena *memory = &space->memory;
    char executable[PATH_MAX];
    if (!realpath("/proc/self/exe", executable)) {
        return error_file(error, "/proc/self/exe");
    }
    space->programs = parent_of(memory, executable);

    const char *installed = text_format(memory, "%s/share/czgrep", parent_of(memory, space->programs));
    const char *checkout = space->programs;
    while (*checkout && !holds_data(memory, checkout)) {
        checkout = parent_of(memory, checkout);
    }
    const char *data = environment("CZBENCH_DATA"), *cache = environment("CZBENCH_CACHE");
    space->data = data ? data : holds_data(memory, installed) || !*checkout ? installed : checkout;
    if (!holds_data(memory, space->data)) {
        error_set(error, ERROR_USAGE,
                  "czbench's data is not here; set CZBENCH_DATA to the folder above suites/");
        return error_blame(error, space->data);
    }
    space->cache = cache                     ? cache
                   : space->data == checkout ? text_format(memory, "%s/corpora/cache", checkout)
                                             : user_cache(memory);
    return true;
}

void workspace_close(workspace *space) {
    json_decref(space->documents);
    arena_free(&space->memory);
}

json_t *workspace_keep(workspace *space, json_t *value) {
    json_array_append_new(space->documents, value);
    return value;
}

const char *workspace_read(workspace *space, const char *path, cz_error *error) {
    size_t length;
    const char *bytes = file_read(&space->memory, path, &length, error);
    const char *text = bytes ? text_to_utf8(&space->memory, bytes, length, error) : NULL;
    if (!text) {
        error_blame(error, path);
    }
    return text;
}

json_t *workspace_load(workspace *space, const char *path, cz_error *error) {
    const char *text = workspace_read(space, path, error);
    json_t *root = text ? json_parse_object(text, error) : NULL;
    if (!root) {
        error_blame(error, path);
    }
    return workspace_keep(space, root);
}

const char *workspace_find(workspace *space, const char *folder, const char *noun, const char *name_or_path,
                           cz_error *error) {
    const char *bundled = text_format(&space->memory, "%s/%s/%s.json", space->data, folder, name_or_path);
    if (text_is_name(name_or_path) && file_exists(bundled)) {
        return bundled;
    }
    if (file_exists(name_or_path)) {
        return name_or_path;
    }
    error_set(error, ERROR_USAGE, "no %s or file is named '%s'; see `czbench list`", noun, name_or_path);
    return NULL;
}
