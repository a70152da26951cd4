// Checked reading and whole-file writing of JSON.
#pragma once

#include <jansson.h>

#include "harness/support/files.h"

// A new reference to the object that `text` holds, or NULL.
json_t *json_parse_object(const char *text, cz_error *error);
// json_unpack for an object with a flat format. A failure is reported as "WHAT: what was expected".
bool json_fields(json_t *value, const char *what, cz_error *error, const char *format, ...);
// Appends the strings of an array to `list`. A NULL array is an empty one.
bool json_strings(arena *owner, const json_t *array, const char *what, string_list *list, cz_error *error);
json_t *json_from_strings(const string_list *list);

bool json_has_string(const json_t *array, const char *text);
// A member of an object, or `otherwise` when it is absent or of another type.
const char *json_text_or(const json_t *object, const char *key, const char *otherwise);
uint64_t json_count_or(const json_t *object, const char *key, uint64_t otherwise);

// Whether an array of numbers holds this one. A NULL array holds all.
bool json_allows(const json_t *numbers, uint64_t number);

// `value` on one line, with sorted keys.
const char *json_canonical(arena *owner, const json_t *value);
bool json_save(arena *owner, const json_t *value, const char *path, cz_error *error);
