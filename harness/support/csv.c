#include "harness/support/csv.h"

#include <string.h>

static bool may_be_formula(const char *field) {
    return *field && strchr("=+-@\t\r'", *field);
}

static bool needs_apostrophe(const char *field) {
    const bool is_negative_number = *field == '-' && field[1] && !field[1 + strspn(field + 1, "0123456789.")];
    return may_be_formula(field) && !is_negative_number;
}

void csv_write_row(FILE *stream, const char *const *fields, size_t count) {
    for (size_t index = 0; index < count; index++) {
        const char *field = fields[index];
        const char *quote = strpbrk(field, ",\"\r\n") ? "\"" : "";
        fprintf(stream, "%s%s", quote, needs_apostrophe(field) ? "'" : "");
        for (; *field; field++) {
            if (*field == '"') {
                fputc('"', stream);
            }
            fputc(*field, stream);
        }
        fprintf(stream, "%s%c", quote, index + 1 < count ? ',' : '\n');
    }
}

// Unquotes the field at *cursor in place. Returns what ended it: a comma, LF or NUL.
static char cut_field(char **cursor) {
    char *from = *cursor, *to = from;
    bool quoted = false;
    for (; *from && (quoted || (*from != ',' && *from != '\n')); from++) {
        if (*from == '"' && quoted && from[1] == '"') {
            *to++ = *from++;
        } else if (*from == '"') {
            quoted = !quoted;
        } else if (quoted || *from != '\r') {
            *to++ = *from;
        }
    }
    const char end = *from;
    *to = '\0';
    *cursor = end ? from + 1 : from;
    return end;
}

// Returns whether a whole row was there.
static bool cut_row(arena *owner, char **cursor, string_list *fields) {
    *fields = (string_list){0};
    char end;
    do {
        const char *field = *cursor;
        end = cut_field(cursor);
        string_list_add(owner, fields, *field == '\'' && may_be_formula(field + 1) ? field + 1 : field);
    } while (end == ',');
    return end == '\n';
}

bool csv_read(arena *owner, const char *path, const char *const *columns, size_t column_count,
              size_t required_count, csv_rows *rows, cz_error *error) {
    *rows = (csv_rows){0};
    size_t length;
    char *cursor = file_read(owner, path, &length, error);
    if (!cursor) {
        return false;
    }
    if (strlen(cursor) < length) {
        error_damaged(error, strlen(cursor), "a NUL byte in a CSV file");
        return error_blame(error, path);
    }
    cursor += text_after(cursor, "\xEF\xBB\xBF") ? 3 : 0;
    string_list header, fields;
    cut_row(owner, &cursor, &header);
    size_t *places = arena_new(owner, column_count, sizeof *places);
    for (size_t column = 0; column < column_count; column++) {
        places[column] = string_list_find(&header, columns[column]);
        if (places[column] == header.count && column < required_count) {
            error_set(error, ERROR_USAGE, "the header lacks the column '%s'", columns[column]);
            return error_blame(error, path);
        }
    }
    while (cut_row(owner, &cursor, &fields)) {
        if (fields.count != header.count) {
            error_set(error, ERROR_USAGE, "row %zu has %zu fields, and the header has %zu", rows->count + 2,
                      fields.count, header.count);
            return error_blame(error, path);
        }
        const char **row = arena_new(owner, column_count, sizeof *row);
        for (size_t column = 0; column < column_count; column++) {
            row[column] = places[column] < header.count ? fields.items[places[column]] : "";
        }
        *APPEND(owner, rows->rows, rows->count) = row;
    }
    return true;
}
