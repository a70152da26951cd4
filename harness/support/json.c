#include "harness/support/json.h"

#include <stdarg.h>
#include <string.h>

static const char *kind_of(const json_t *value) {
    static const char *const names[] = {
        [JSON_OBJECT] = "an object", [JSON_ARRAY] = "an array",  [JSON_STRING] = "a string",
        [JSON_INTEGER] = "a number", [JSON_REAL] = "a fraction", [JSON_TRUE] = "true",
        [JSON_FALSE] = "false",      [JSON_NULL] = "null"};
    return names[json_typeof(value)];
}

// What a letter of json_unpack's format wants, if `value` is not that; otherwise NULL.
static const char *unmet_kind(char letter, const json_t *value) {
    const json_int_t number = json_integer_value(value);
    return letter == 's' && !json_is_string(value)                               ? "a string in double quotes"
           : letter == 'i' && (!json_is_integer(value) || number != (int)number) ? "a whole number"
           : letter == 'F' && !json_is_number(value)                             ? "a number"
           : letter == 'b' && !json_is_boolean(value)                            ? "true or false"
                                                                                 : NULL;
}

// Finds the members that are missing or of the wrong type, and lists the keys of the format.
static bool check_members(arena *owner, const json_t *object, const char *what, const char *format,
                          va_list arguments, string_list *keys, cz_error *error) {
    bool sound = true;
    for (const char *item = format; (item = strpbrk(item, ":?")); item++) {
        const char *key = va_arg(arguments, const char *);
        (void)va_arg(arguments, void *);
        string_list_add(owner, keys, key);
        const json_t *member = json_object_get(object, key);
        const char *wanted = member ? unmet_kind(item[1], member) : NULL;
        if (sound && wanted) {
            sound = error_set(error, ERROR_USAGE, "%s: \"%s\": expected %s, not %s", what, key, wanted,
                              kind_of(member));
        } else if (sound && !member && *item == ':') {
            sound = error_set(error, ERROR_USAGE, "%s: expected the key \"%s\"", what, key);
        }
    }
    return sound;
}

// A misspelt key is reported first, since it also explains a missing one.
static bool check_object(json_t *object, const char *what, const char *format, va_list arguments,
                         cz_error *error) {
    if (!json_is_object(object)) {
        return error_set(error, ERROR_USAGE, "%s: expected an object in braces, not %s", what,
                         object ? kind_of(object) : "nothing");
    }
    arena scratch = {0};
    string_list keys = {0};
    bool sound = check_members(&scratch, object, what, format, arguments, &keys, error);
    for (void *item = strchr(format, '!') ? json_object_iter(object) : NULL; item;
         item = json_object_iter_next(object, item)) {
        if (!string_list_has(&keys, json_object_iter_key(item))) {
            sound = error_set(error, ERROR_USAGE, "%s: unknown key \"%s\"; expected one of: %s", what,
                              json_object_iter_key(item), string_list_join(&scratch, &keys, ", "));
            break;
        }
    }
    arena_free(&scratch);
    return sound;
}

bool json_fields(json_t *value, const char *what, cz_error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const bool sound = check_object(value, what, format, arguments, error);
    va_end(arguments);
    json_error_t problem;
    va_start(arguments, format);
    const bool ok = sound && (json_vunpack_ex(value, &problem, 0, format, arguments) == 0 ||
                              error_set(error, ERROR_USAGE, "%s: %s", what, problem.text));
    va_end(arguments);
    return ok;
}

static const char *expectation_after(const char *problem) {
    static const struct {
        const char *problem, *expectation;
    } known[] = {
        {"invalid escape", "; expected one of JSON's escapes, so write a pattern's \\d as \\\\d"},
        {"string or '}' expected near '}'", "; no comma may follow the last member"},
        {"string or '}' expected", "; a key stands in double quotes, and JSON has no comments"},
        {"unexpected token near ']'", "; expected a value, so no comma may follow the last one"},
        {"unexpected token", "; expected a value"},
        {"invalid token",
         "; expected a string in double quotes, a number, true, false, an array or an object"},
        {"unexpected newline", "; expected the string's closing quote"},
        {"control character", "; expected an escape such as \\t in its place"},
        {"premature end", "; expected the string's closing quote"},
        {"duplicate object key", "; expected each key once"},
        {"'}' expected", "; or a comma, if more members follow"},
        {"']' expected", "; or a comma, if more values follow"},
    };
    for (size_t index = 0; index < COUNT_OF(known); index++) {
        if (text_after(problem, known[index].problem)) {
            return known[index].expectation;
        }
    }
    return "";
}

json_t *json_parse_object(const char *text, cz_error *error) {
    json_error_t problem;
    json_t *root = json_loads(text, JSON_REJECT_DUPLICATES, &problem);
    if (json_is_object(root)) {
        return root;
    }
    if (root) {
        error_set(error, ERROR_USAGE, "expected a JSON object");
    } else {
        error_set(error, ERROR_USAGE, "line %d: %s%s", problem.line, problem.text,
                  expectation_after(problem.text));
    }
    json_decref(root);
    return NULL;
}

bool json_strings(arena *owner, const json_t *array, const char *what, string_list *list, cz_error *error) {
    bool ok = !array || json_is_array(array);
    for (size_t index = 0; ok && index < json_array_size(array); index++) {
        const char *text = json_string_value(json_array_get(array, index));
        ok = text != NULL;
        if (ok) {
            string_list_add(owner, list, text);
        }
    }
    return ok || error_set(error, ERROR_USAGE, "%s: expected an array of strings", what);
}

json_t *json_from_strings(const string_list *list) {
    json_t *array = json_array();
    for (size_t index = 0; index < list->count; index++) {
        json_array_append_new(array, json_string(list->items[index]));
    }
    return array;
}

const char *json_text_or(const json_t *object, const char *key, const char *otherwise) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : otherwise;
}

uint64_t json_count_or(const json_t *object, const char *key, uint64_t otherwise) {
    const json_t *member = json_object_get(object, key);
    const json_int_t value = json_is_integer(member) ? json_integer_value(member) : -1;
    return value >= 0 ? (uint64_t)value : otherwise;
}

bool json_allows(const json_t *numbers, uint64_t number) {
    bool found = !numbers;
    for (size_t index = 0; index < json_array_size(numbers); index++) {
        found = found || (uint64_t)json_integer_value(json_array_get(numbers, index)) == number;
    }
    return found;
}

const char *json_canonical(arena *owner, const json_t *value) {
    const size_t flags = JSON_SORT_KEYS | JSON_ENCODE_ANY;
    const size_t length = json_dumpb(value, NULL, 0, flags);
    char *text = arena_new(owner, length + 1, 1);
    json_dumpb(value, text, length, flags);
    return text;
}

bool json_save(arena *owner, const json_t *value, const char *path, cz_error *error) {
    draft file;
    if (!draft_open(owner, path, &file, error)) {
        return false;
    }
    const bool ok = json_dumpf(value, file.stream, JSON_INDENT(2)) == 0 || error_file(error, path);
    fputc('\n', file.stream);
    return draft_close(&file, ok, error);
}

bool json_has_string(const json_t *array, const char *text) {
    for (size_t index = 0; index < json_array_size(array); index++) {
        const char *item = json_string_value(json_array_get(array, index));
        if (item && text_equal(item, text)) {
            return true;
        }
    }
    return false;
}
