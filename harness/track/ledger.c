#include "harness/track/ledger.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "core/base/bits.h"
#include "harness/compare/metrics.h"
#include "harness/support/json.h"

#define VERSION_KEY "czbench_ledger"
static const char opening[] = "{\"" VERSION_KEY "\":";

json_t *ledger_new_record(workspace *space) {
    return workspace_keep(space, json_pack("{s:i}", VERSION_KEY, LEDGER_FORMAT));
}

// What git leaves when it cannot merge. The records between these lines are all sound.
static bool is_conflict_marker(const char *line) {
    return text_after(line, "<<<<<<<") || text_after(line, "=======") || text_after(line, ">>>>>>>") ||
           text_after(line, "|||||||");
}

static bool is_figure(const json_t *value) {
    const json_t *level = json_array_get(value, 0), *spread = json_array_get(value, 1);
    return json_is_number(level) && json_is_number(spread) && json_number_value(level) >= 0 &&
           json_number_value(spread) >= 0;
}

// Says what is wrong with a record of this version, or returns NULL.
static const char *flaw_of(const json_t *record) {
    const json_t *cells = json_object_get(record, "cells");
    if (!json_count_or(record, VERSION_KEY, 0) || !*json_text_or(record, "commit", "") ||
        !json_is_array(cells)) {
        return "it needs a version, a commit and a list of cells";
    }
    for (size_t index = 0; index < json_array_size(cells); index++) {
        const json_t *cell = json_array_get(cells, index);
        if (!json_text_or(cell, "route", NULL)) {
            return "a cell has no route";
        }
        for (size_t measure = 0; measure < GATE_METRIC_END; measure++) {
            const json_t *value = json_object_get(cell, gate_metrics[measure].name);
            if (value && !is_figure(value)) {
                return "a cell's figure is not two numbers of 0 or more";
            }
        }
    }
    return NULL;
}

static bool read_line(workspace *space, const char *line, size_t number, ledger *self, cz_error *error) {
    json_error_t fault;
    json_t *record = json_loads(line, 0, &fault);
    const uint64_t version = json_count_or(record, VERSION_KEY, 0);
    if (record) {
        workspace_keep(space, record);
    }
    if (version > LEDGER_FORMAT) {
        return error_set(error, ERROR_USAGE,
                         "line %zu has version %" PRIu64 " of the ledger's format, and this czbench reads %d",
                         number, version, LEDGER_FORMAT);
    }
    const char *flaw = record ? flaw_of(record) : fault.text;
    if (!flaw) {
        *APPEND(&space->memory, self->records, self->count) = record;
        return true;
    }
    // A write that was interrupted leaves a line that is right as far as it goes, or to its last character.
    const size_t length = strlen(line);
    if (!record && strncmp(line, opening, min_size(length, strlen(opening))) == 0 &&
        json_error_code(&fault) != json_error_end_of_input_expected && (size_t)fault.position + 4 >= length) {
        string_list_add(
            &space->memory, &self->notes,
            text_format(&space->memory, "Line %zu of the ledger is cut short, and is left out.", number));
        return true;
    }
    return error_set(error, ERROR_USAGE, "line %zu is not a record of a ledger: %s", number, flaw);
}

bool ledger_load(workspace *space, const char *path, bool may_be_absent, ledger *self, cz_error *error) {
    *self = (ledger){0};
    if (may_be_absent && !file_exists(path)) {
        return true;
    }
    size_t length, number = 0;
    char *text = file_read(&space->memory, path, &length, error);
    if (!text) {
        return false;
    }
    // After a crash, a file system may show zeros where the last write would have been.
    for (char *line = text + (text_after(text, "\xEF\xBB\xBF") ? 3 : 0), *end; line < text + length;
         line = end + 1) {
        for (end = line; end < text + length && *end != '\n' && *end != '\r';) {
            end++;
        }
        const bool has_crlf = text_after(end, "\r\n");
        *end = '\0';
        end += has_crlf;
        number++;
        if (line[strspn(line, " \t")] && !is_conflict_marker(line) &&
            !read_line(space, line, number, self, error)) {
            return error_blame(error, path);
        }
    }
    return true;
}

bool ledger_append(arena *owner, const char *path, const json_t *record, cz_error *error) {
    const int file = open(path, O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0) {
        return error_file(error, path);
    }
    flock(file, LOCK_EX);
    char last = '\n', *json = json_dumps(record, JSON_COMPACT | JSON_REAL_PRECISION(12));
    const off_t size = lseek(file, 0, SEEK_END);
    bool ok = size <= 0 || pread(file, &last, 1, size - 1) == 1;
    for (const char *rest = text_format(owner, "%s%s\n", last == '\n' ? "" : "\n", json); ok && *rest;) {
        const ssize_t written = write(file, rest, strlen(rest));
        ok = written > 0;
        rest += ok ? written : 0;
    }
    ok = (ok && fsync(file) == 0) || error_file(error, path);
    free(json);
    close(file);
    return ok;
}
