#include "harness/plan/tool.h"

#include <string.h>

#include "harness/support/json.h"
#include "search/engines.h"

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

const char *tool_name(arena *owner, const char *option) {
    return text_format(owner, "%.*s", (int)strcspn(option, "="), option);
}

// Every other command is a child of its shell, and `exec` would spare this one that cost.
static const char *without_exec(const char *command) {
    const char *rest = text_after(command + strspn(command, " "), "exec ");
    return rest && !strchr("-<>0123456789", rest[strspn(rest, " ")]) && !strpbrk(rest, ";&\n") ? rest
                                                                                               : command;
}

route *tool_parse(workspace *space, const char *option, const json_t *catalogue, cz_error *error) {
    arena *memory = &space->memory;
    const char *equals = strchr(option, '=');
    const char *name = tool_name(memory, option);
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
    json_t *definition =
        json_pack("{s:s s:b s:[sss]}", "format", format, "peer", true, "argv", "sh", "-c",
                  with_file(memory, without_exec(equals + 1), text_format(memory, "{%s}", format)));
    route *self = route_parse(memory, name, workspace_keep(space, definition), error);
    if (self) {
        self->is_tool = true;
    }
    return self;
}

static const char *unused_name(arena *owner, const json_t *catalogue, const char *name) {
    while (json_object_get(catalogue, name)) {
        name = text_format(owner, "%s-default", name);
    }
    return name;
}

const route *tool_opponent(workspace *space, const char *format, json_t *catalogue, cz_error *error) {
    const char *name =
        unused_name(&space->memory, catalogue, text_format(&space->memory, "czgrep-%s", format));
    json_t *definition =
        json_pack("{s:s s:s s:s s:[ssssss]}", "label", text_format(&space->memory, "czgrep -c, %s", format),
                  "words", text_format(&space->memory, "czgrep on %s", format), "format", format, "argv",
                  "{czgrep}", "-c", "{options}", "-e", "{pattern}", "{file}");
    return route_parse(&space->memory, name, workspace_keep(space, definition), error);
}

const char *tool_for_engine(workspace *space, const char *name, bool may_be_unknown, json_t *catalogue) {
    static const struct {
        format_kind kind;
        const char *name;
    } formats[] = {{FORMAT_LZ4, "lz4"}, {FORMAT_REPAIR, "repair"}, {FORMAT_LZW, "lzw"},
                   {FORMAT_LZ1, "lz1"}, {FORMAT_GZIP, "gzip"},     {FORMAT_ZSTD, "zstd"},
                   {FORMAT_XZ, "xz"},   {FORMAT_BZIP2, "bzip2"},   {FORMAT_PLAIN, "plain"}};
    arena *memory = &space->memory;
    const search_engine *engine = engine_named(name);
    size_t place = 0;
    while (engine && place < COUNT_OF(formats) && !(engine->formats >> formats[place].kind & 1)) {
        place++;
    }
    if (place == COUNT_OF(formats) || !text_is_name(name) ||
        !(engine || may_be_unknown || text_equal(name, "auto"))) {
        return NULL;
    }
    const char *own = unused_name(memory, catalogue, name);
    json_object_set_new(catalogue, own,
                        json_pack("{s:s s:[sssssss]}", "format", formats[place].name, "argv", "{czgrep}",
                                  "-c", "{options}", text_format(memory, "--engine=%s", name), "-e",
                                  "{pattern}", "{file}"));
    return own;
}
