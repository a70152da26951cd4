// Strings and growing arrays that live in an arena.
#pragma once

#include "core/base/error.h"
#include "core/base/memory.h"

// Returns `items` or a copy, with room for one more item and a zeroed one after it. `items` must be NULL or
// have been grown only by this function, one item at a time.
NEVER_NULL void *list_grow(arena *owner, void *items, size_t count, size_t size);

// Adds a zeroed item to an arena array and yields its address, which the next append may invalidate.
#define APPEND(owner, items, count)                                                                          \
    ((items) = list_grow(owner, items, count, sizeof *(items)), &(items)[(count)++])

// A list that is not empty ends in NULL, so it serves as an argument vector.
typedef struct {
    const char **items;
    size_t count;
} string_list;

void string_list_add(arena *owner, string_list *list, const char *text);
void string_list_add_all(arena *owner, string_list *list, const string_list *more);
// Unless the list has it.
void string_list_add_once(arena *owner, string_list *list, const char *text);
// The place of `text`, or list->count when it is absent.
size_t string_list_find(const string_list *list, const char *text);
bool string_list_has(const string_list *list, const char *text);
const char *string_list_join(arena *owner, const string_list *list, const char *separator);

PRINTF_LIKE(2) NEVER_NULL char *text_format(arena *owner, const char *format, ...);
bool text_equal(const char *left, const char *right);
// What follows `prefix` in `text`, or NULL when `text` does not begin with it.
const char *text_after(const char *text, const char *prefix);
// `text` up to its first line break, with '?' for each control character and each byte of invalid UTF-8.
const char *text_first_line(arena *owner, const char *text);
// As in "1 cell" and "2 cells".
const char *text_counted(arena *owner, uint64_t count, const char *noun);
// Whether `text` is safe as a file name: ASCII letters, digits and "._-", beginning with a letter or digit.
bool text_is_name(const char *text);

bool text_is_utf8(const char *text);

// Decimal digits and nothing else.
bool text_to_number(const char *text, uint64_t *number);
// A positive number of bytes, such as 1.5M. k, M, G and T, with or without B, are decimal; KiB to TiB binary.
bool text_to_size(const char *text, uint64_t *bytes);
