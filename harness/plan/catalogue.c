#include "harness/plan/catalogue.h"

#include <fnmatch.h>
#include <string.h>

#include "harness/support/json.h"

enum { MOST_SWEPT_ROUTES = 10000 };

static const char *as_text(arena *owner, const json_t *value) {
    return json_is_string(value)    ? json_string_value(value)
           : json_is_integer(value) ? text_format(owner, "%" JSON_INTEGER_FORMAT, json_integer_value(value))
                                    : text_format(owner, "%g", json_number_value(value));
}

// Replaces each {NAME} that `values` has, in one pass. Other braces stay for the command's placeholders.
static const char *fill_text(arena *owner, const char *text, const json_t *values) {
    const char *filled = "";
    while (*text) {
        const size_t name_length = *text == '{' ? strcspn(text + 1, "{}") : 0;
        const json_t *value =
            name_length && text[name_length + 1] == '}'
                ? json_object_get(values, text_format(owner, "%.*s", (int)name_length, text + 1))
                : NULL;
        const size_t length = value ? name_length + 2 : 1 + strcspn(text + 1, "{");
        filled = value ? text_format(owner, "%s%s", filled, as_text(owner, value))
                       : text_format(owner, "%s%.*s", filled, (int)length, text);
        text += length;
    }
    return filled;
}

// A new reference. Among a route's parameters, a text that is only a placeholder keeps the type of its value.
static json_t *fill(arena *owner, json_t *template, const json_t *values, bool keeps_numbers) {
    const char *text = json_string_value(template);
    if (text) {
        json_t *whole =
            keeps_numbers && *text == '{' && text[strlen(text) - 1] == '}'
                ? json_object_get(values, text_format(owner, "%.*s", (int)strlen(text) - 2, text + 1))
                : NULL;
        return whole ? json_incref(whole) : json_string(fill_text(owner, text, values));
    }
    json_t *filled = json_copy(template);
    for (size_t index = 0; index < json_array_size(template); index++) {
        json_array_set_new(filled, index, fill(owner, json_array_get(template, index), values, false));
    }
    for (void *item = json_object_iter(template); item; item = json_object_iter_next(template, item)) {
        const char *key = json_object_iter_key(item);
        json_object_set_new(filled, key,
                            fill(owner, json_object_iter_value(item), values,
                                 keeps_numbers || text_equal(key, "parameters")));
    }
    return filled;
}

// One object of values for each combination. A value that is an object sets several parameters together.
static json_t *combinations(workspace *space, json_t *sweep) {
    json_t *all = workspace_keep(space, json_pack("[{}]"));
    for (void *item = json_object_iter(sweep); item; item = json_object_iter_next(sweep, item)) {
        const json_t *choices = json_object_iter_value(item);
        const size_t count = json_array_size(choices), total = count * json_array_size(all);
        json_t *longer = workspace_keep(space, json_array());
        for (size_t index = 0; total <= MOST_SWEPT_ROUTES && index < total; index++) {
            json_t *values = json_copy(json_array_get(all, index / count)),
                   *choice = json_array_get(choices, index % count);
            if (json_object_update(values, choice) != 0) {
                json_object_set(values, json_object_iter_key(item), choice);
            }
            json_array_append_new(longer, values);
        }
        all = longer;
    }
    return !sweep || json_is_object(sweep) ? all : NULL;
}

// Options go before the pattern and the file.
static void add_arguments(json_t *argv, const json_t *more) {
    static const char *const operands[] = {"-e", "--", "{flags}", "{pattern}", "{file}"};
    size_t place = 0;
    for (const char *word;
         (word = json_string_value(json_array_get(argv, place))) &&
         !string_list_has(&(string_list){(const char **)operands, COUNT_OF(operands)}, word);) {
        place++;
    }
    for (size_t index = 0; index < json_array_size(more); index++) {
        json_array_insert(argv, place + index, json_array_get(more, index));
    }
}

static bool add_route(workspace *space, json_t *catalogue, const char *name, json_t *definition,
                      json_t *values, cz_error *error) {
    arena *memory = &space->memory;
    const char *parent_name = fill_text(memory, json_text_or(definition, "extends", ""), values);
    const json_t *parent = json_object_get(catalogue, parent_name);
    if (json_object_get(definition, "extends") && !json_is_object(parent)) {
        return error_set(error, ERROR_USAGE,
                         "route '%s' extends '%s', which is no route that stands before it", name,
                         parent_name);
    }
    if (json_object_get(definition, "add") && !json_is_array(json_object_get(definition, "add"))) {
        return error_set(error, ERROR_USAGE, "route '%s': \"add\": expected an array of strings", name);
    }
    json_t *route = parent ? json_deep_copy(parent) : json_object();
    if (parent) {
        const char *label = json_text_or(parent, "label", parent_name);
        json_object_set_new(values, "label", json_string(label));
        json_object_set_new(values, "words", json_string(json_text_or(parent, "words", label)));
        // Two routes must not look alike in a table.
        json_object_del(route, "label");
        json_object_del(route, "words");
    }
    json_object_update_new(route, fill(memory, definition, values, false));
    add_arguments(json_object_get(route, "argv"), json_object_get(route, "add"));
    json_object_del(route, "extends");
    json_object_del(route, "sweep");
    json_object_del(route, "add");
    return json_object_set_new(catalogue, fill_text(memory, name, values), route) == 0;
}

bool catalogue_add(workspace *space, json_t *catalogue, json_t *definitions, cz_error *error) {
    for (void *item = json_object_iter(definitions); item; item = json_object_iter_next(definitions, item)) {
        const char *name = json_object_iter_key(item);
        json_t *definition = json_object_iter_value(item);
        const json_t *all = combinations(space, json_object_get(definition, "sweep"));
        string_list made = {0};
        if (!json_array_size(all)) {
            return error_set(error, ERROR_USAGE,
                             "route '%s': \"sweep\" maps names to arrays of values, for 1 to %d routes", name,
                             MOST_SWEPT_ROUTES);
        }
        for (size_t index = 0; index < json_array_size(all); index++) {
            const char *own = fill_text(&space->memory, name, json_array_get(all, index));
            if (string_list_has(&made, own)) {
                return error_set(error, ERROR_USAGE,
                                 "route '%s': its sweep makes '%s' twice; put each {PARAMETER} in the name",
                                 name, own);
            }
            string_list_add(&space->memory, &made, own);
            if (!json_is_object(definition)) {
                json_object_set(catalogue, own, definition); // refused when it is used
            } else if (!add_route(space, catalogue, name, definition, json_array_get(all, index), error)) {
                return false;
            }
        }
    }
    return true;
}

json_t *catalogue_load(workspace *space, cz_error *error) {
    const char *path = text_format(&space->memory, "%s/suites/routes.json", space->data);
    json_t *definitions = workspace_load(space, path, error),
           *catalogue = workspace_keep(space, json_object());
    return definitions && (catalogue_add(space, catalogue, definitions, error) || error_blame(error, path))
               ? catalogue
               : NULL;
}

static bool expand_list(json_t *catalogue, json_t *names, cz_error *error) {
    for (size_t index = json_array_size(names); index-- > 0;) {
        const char *wildcard = json_string_value(json_array_get(names, index));
        if (!wildcard || !strpbrk(wildcard, "*?[")) {
            continue;
        }
        size_t found = 0;
        for (void *item = json_object_iter(catalogue); item; item = json_object_iter_next(catalogue, item)) {
            if (fnmatch(wildcard, json_object_iter_key(item), 0) == 0) {
                json_array_insert_new(names, index + ++found, json_string(json_object_iter_key(item)));
            }
        }
        if (!found) {
            return error_set(error, ERROR_USAGE, "no route's name matches '%s'", wildcard);
        }
        json_array_remove(names, index);
    }
    return true;
}

bool catalogue_expand_names(json_t *catalogue, json_t *object, cz_error *error) {
    return expand_list(catalogue, json_object_get(object, "routes"), error) &&
           expand_list(catalogue, json_object_get(object, "baselines"), error);
}
