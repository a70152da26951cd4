#include "harness/plan/route.h"

#include <string.h>

#include "harness/support/json.h"

json_t *route_catalogue(workspace *space, cz_error *error) {
    return workspace_load(space, text_format(&space->memory, "%s/suites/routes.json", space->data), error);
}

const route *route_parse(arena *owner, const char *name, json_t *definition, cz_error *error) {
    const char *what = text_format(owner, "route '%s'", name);
    if (!definition) {
        error_set(error, ERROR_USAGE, "no route is named '%s'; see `czbench list routes`", name);
        return NULL;
    }
    route *self = arena_new(owner, 1, sizeof *self);
    *self = (route){.name = name, .label = name, .dialect = "", .definition = definition};
    json_t *argv = NULL, *version = NULL, *device = NULL, *parameters = NULL;
    const char *series = NULL;
    int peer = 0, sums = 0, lines = 0;
    if (!json_fields(definition, what, error, "{s?s s:s s?s s?s s:o s?o s?b s?b s?b s?o s?s s?o !}", "label",
                     &self->label, "format", &self->format, "dialect", &self->dialect, "writes",
                     &self->writes, "argv", &argv, "version", &version, "peer", &peer, "sums", &sums, "lines",
                     &lines, "device", &device, "series", &series, "parameters", &parameters) ||
        !json_strings(owner, device, what, &self->device_argv, error) ||
        !json_strings(owner, argv, what, &self->argv, error) ||
        !json_strings(owner, version, what, &self->version_argv, error)) {
        return NULL;
    }
    if (!text_is_name(name) || !template_uses(&self->argv, "{file}")) {
        error_set(error, ERROR_USAGE,
                  "%s: needs a name of letters, digits and \"._-\", and {file} in its argv", what);
        return NULL;
    }
    self->peer = peer;
    self->sums = sums;
    self->lines = lines;
    self->takes_pattern = template_uses(&self->argv, "{pattern}");
    return self;
}

const char *route_engine(const route *self) {
    const char *engine = "auto";
    for (const char **word = self->argv.items; word < self->argv.items + self->argv.count; word++) {
        const char *named = text_equal(*word, "--engine") ? word[1] : text_after(*word, "--engine=");
        engine = named ? named : engine;
    }
    return template_uses(&self->argv, "{czgrep}") ? engine : "";
}

static const char *expand_argument(arena *owner, const char *argument, const bindings *values) {
    const struct {
        const char *placeholder, *value;
    } known[] = {{"{czgrep}", values->czgrep},
                 {"{bin}", values->bin},
                 {"{pattern}", values->pattern},
                 {"{file}", values->file},
                 {"{output}", values->output}};
    const char *expanded = "";
    while (*argument) {
        size_t length = 1 + strcspn(argument + 1, "{");
        const char *piece = text_format(owner, "%.*s", (int)length, argument);
        for (size_t index = 0; index < COUNT_OF(known); index++) {
            if (known[index].value && text_after(argument, known[index].placeholder)) {
                length = strlen(known[index].placeholder);
                piece = known[index].value;
            }
        }
        expanded = text_format(owner, "%s%s", expanded, piece);
        argument += length;
    }
    return expanded;
}

string_list template_expand(arena *owner, const string_list *template, const bindings *values) {
    string_list argv = {0};
    for (size_t index = 0; index < template->count; index++) {
        if (!text_equal(template->items[index], "{options}")) {
            string_list_add(owner, &argv, expand_argument(owner, template->items[index], values));
            continue;
        }
        for (size_t option = 0; option < values->options.count; option++) {
            string_list_add(owner, &argv, values->options.items[option]);
        }
    }
    return argv;
}

bool template_uses(const string_list *template, const char *placeholder) {
    for (size_t index = 0; index < template->count; index++) {
        if (strstr(template->items[index], placeholder)) {
            return true;
        }
    }
    return false;
}
