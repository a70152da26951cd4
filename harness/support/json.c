#include "harness/support/json.h"

#include <stdarg.h>

bool json_fields(json_t *value, const char *what, cz_error *error, const char *format, ...) {
    json_error_t problem;
    va_list arguments;
    va_start(arguments, format);
    const bool ok = json_vunpack_ex(value, &problem, 0, format, arguments) == 0;
    va_end(arguments);
    return ok || error_set(error, ERROR_USAGE, "%s: %s", what, value ? problem.text : "missing");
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
