#include "harness/plan/tool.h"

#include <string.h>

#include "harness/support/json.h"

static bool known_formats(workspace *space, string_list *names, cz_error *error) {
    json_t *formats =
        workspace_load(space, text_format(&space->memory, "%s/suites/formats.json", space->data), error);
    string_list_add(&space->memory, names, "given");
    string_list_add(&space->memory, names, "plain");
    for (void *item = json_object_iter(formats); item; item = json_object_iter_next(formats, item)) {
        string_list_add(&space->memory, names, json_object_iter_key(item));
    }
    return formats != NULL;
}

static const char *with_file(arena *owner, const char *command, const char *placeholder) {
    const char *found = strstr(command, placeholder);
    return found ? text_format(owner, "%.*s{file}%s", (int)(found - command), command,
                               with_file(owner, found + strlen(placeholder), placeholder))
                 : command;
}

// The one format that the command names; or NULL.
static const char *format_in(workspace *space, const char *name, const char *command, cz_error *error) {
    arena *memory = &space->memory;
    string_list formats = {0}, named = {0};
    if (!known_formats(space, &formats, error)) {
        return NULL;
    }
    for (size_t index = 0; index < formats.count; index++) {
        if (strstr(command, text_format(memory, "{%s}", formats.items[index])) ||
            (!index && strstr(command, "{file}"))) {
            string_list_add(memory, &named, formats.items[index]);
        }
    }
    if (named.count != 1 || !strstr(command, "{pattern}")) {
        error_set(error, ERROR_USAGE, "--tool %s: expected {pattern} in its command, and exactly one of {%s}",
                  name, string_list_join(memory, &formats, "}, {"));
        return NULL;
    }
    return named.items[0];
}

const route *tool_parse(workspace *space, const char *option, const json_t *catalogue, cz_error *error) {
    arena *memory = &space->memory;
    const char *equals = strchr(option, '=');
    const char *name = text_format(memory, "%.*s", equals ? (int)(equals - option) : 0, option);
    if (!equals || !text_is_name(name) || !text_is_utf8(option)) {
        error_set(error, ERROR_USAGE,
                  "--tool takes NAME=COMMAND in UTF-8, with a name of letters, digits and \"._-\", as in "
                  "'pipe=lz4 -dc {lz4} | grep -cE -e {pattern}'");
        return NULL;
    }
    if (json_object_get(catalogue, name)) {
        error_set(error, ERROR_USAGE, "--tool %s: another route has that name; choose a new one", name);
        return NULL;
    }
    const char *format = format_in(space, name, equals + 1, error);
    if (!format) {
        return NULL;
    }
    json_t *definition = json_pack("{s:s s:b s:[sss]}", "format", format, "peer", true, "argv", "sh", "-c",
                                   with_file(memory, equals + 1, text_format(memory, "{%s}", format)));
    route *self = route_parse(memory, name, workspace_keep(space, definition), error);
    if (self) {
        self->is_tool = true;
    }
    return self;
}

const route *tool_opponent(workspace *space, const char *format, json_t *catalogue, cz_error *error) {
    const char *name = text_format(&space->memory, "czgrep-%s", format);
    while (json_object_get(catalogue, name)) {
        name = text_format(&space->memory, "%s-default", name);
    }
    json_t *definition =
        json_pack("{s:s s:s s:[ssssss]}", "label", text_format(&space->memory, "czgrep -c, %s", format),
                  "format", format, "argv", "{czgrep}", "-c", "{options}", "-e", "{pattern}", "{file}");
    return route_parse(&space->memory, name, workspace_keep(space, definition), error);
}
