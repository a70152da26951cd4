#include "harness/results/rows.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "harness/support/csv.h"

static const char *const kind_names[KIND_END] = {"process", "compile", "profile", "twin", "start-up"};
static const char *const status_names[STATUS_END] = {"ok",      "wrong", "differs", "unsupported",
                                                     "timeout", "crash", "error",   "missing"};

// The functions below write and read fields in the order of these lists.
static const char *const sample_columns[] = {"kind",
                                             "corpus",
                                             "route",
                                             "pattern_id",
                                             "run",
                                             "pattern",
                                             "warmup",
                                             "status",
                                             "count",
                                             "expected",
                                             "wall_ns",
                                             "user_ns",
                                             "system_ns",
                                             "peak_bytes",
                                             "detail",
                                             "blocks",
                                             "blocks_as_text",
                                             "blocks_unaligned",
                                             "work",
                                             "inspected",
                                             "blocks_skipped",
                                             "instructions",
                                             "text_bytes",
                                             "page_faults",
                                             "system_calls"};
// The last of those hold the search_facts and four more numbers, and a file may lack them.
enum { FACT_COLUMNS = 6, OPTIONAL_COLUMNS = FACT_COLUMNS + 4 };
static const char *const stage_columns[] = {"corpus", "route",  "pattern_id", "run",   "stage",
                                            "items",  "visits", "counter",    "value", "probe_cost"};

static size_t place_of(const char *name, const char *const *names, size_t count) {
    size_t index = 0;
    while (index < count && !text_equal(names[index], name)) {
        index++;
    }
    return index;
}

const char *cell_kind_name(cell_kind kind) {
    return kind_names[kind];
}

bool cell_kind_from_name(const char *name, cell_kind *kind, cz_error *error) {
    *kind = (cell_kind)place_of(name, kind_names, KIND_END);
    return *kind <= KIND_PROFILE ||
           error_set(error, ERROR_USAGE, "'%s' is no kind of cell: use process, compile or profile", name);
}

const char *run_status_name(run_status status) {
    return status_names[status];
}

static const char *decimal(arena *owner, uint64_t number) {
    return number == NO_COUNT ? "" : text_format(owner, "%" PRIu64, number);
}

void samples_write_header(FILE *stream) {
    csv_write_row(stream, sample_columns, COUNT_OF(sample_columns));
}

void sample_write(FILE *stream, const sample *row) {
    arena scratch = {0};
    const search_facts *facts = &row->facts;
    const char *const fields[COUNT_OF(sample_columns)] = {
        kind_names[row->kind],
        row->key.corpus,
        row->key.route,
        row->key.pattern_id,
        decimal(&scratch, row->key.run),
        row->pattern,
        row->warmup ? "1" : "0",
        status_names[row->status],
        decimal(&scratch, row->count),
        decimal(&scratch, row->expected),
        decimal(&scratch, row->cost.wall_ns),
        decimal(&scratch, row->cost.user_ns),
        decimal(&scratch, row->cost.system_ns),
        decimal(&scratch, row->cost.peak_bytes),
        row->detail,
        facts->known ? decimal(&scratch, facts->blocks) : "",
        facts->known ? decimal(&scratch, facts->blocks_as_text) : "",
        facts->known ? decimal(&scratch, facts->blocks_unaligned) : "",
        facts->known ? text_format(&scratch, "%.3f", facts->work) : "",
        facts->known ? decimal(&scratch, facts->inspected) : "",
        facts->known ? decimal(&scratch, facts->blocks_skipped) : "",
        row->cost.instructions ? decimal(&scratch, row->cost.instructions) : "",
        row->text_bytes ? decimal(&scratch, row->text_bytes) : "",
        row->cost.page_faults ? decimal(&scratch, row->cost.page_faults) : "",
        row->cost.system_calls ? decimal(&scratch, row->cost.system_calls) : "",
    };
    csv_write_row(stream, fields, COUNT_OF(fields));
    arena_free(&scratch);
}

void stages_write_header(FILE *stream) {
    csv_write_row(stream, stage_columns, COUNT_OF(stage_columns));
}

void stage_write(FILE *stream, const stage_sample *row) {
    arena scratch = {0};
    const char *const fields[COUNT_OF(stage_columns)] = {
        row->key.corpus,
        row->key.route,
        row->key.pattern_id,
        decimal(&scratch, row->key.run),
        row->stage,
        decimal(&scratch, row->items),
        decimal(&scratch, row->visits),
        row->counter,
        decimal(&scratch, row->value),
        decimal(&scratch, row->probe_cost),
    };
    csv_write_row(stream, fields, COUNT_OF(fields));
    arena_free(&scratch);
}

// Takes a row's fields in order, and remembers one that was malformed.
typedef struct {
    const char **fields;
    size_t next;
    bool bad;
    size_t bad_column;
} field_reader;

static const char *take_text(field_reader *reader) {
    return reader->fields[reader->next++];
}

static void require(field_reader *reader, bool last_was_sound) {
    if (!last_was_sound) {
        reader->bad = true;
        reader->bad_column = reader->next - 1;
    }
}

static uint64_t take_number(field_reader *reader) {
    uint64_t number = 0;
    require(reader, text_to_number(take_text(reader), &number));
    return number;
}

static uint64_t take_count(field_reader *reader) {
    if (*reader->fields[reader->next]) {
        return take_number(reader);
    }
    reader->next++;
    return NO_COUNT;
}

static size_t take_choice(field_reader *reader, const char *const *names, size_t count) {
    const size_t index = place_of(take_text(reader), names, count);
    require(reader, index < count);
    return index;
}

static void take_key(field_reader *reader, run_key *key) {
    key->corpus = take_text(reader);
    key->route = take_text(reader);
    key->pattern_id = take_text(reader);
    key->run = take_number(reader);
}

static double take_real(field_reader *reader) {
    const char *text = take_text(reader);
    char *rest;
    const double number = strtod(text, &rest);
    require(reader, rest != text && !*rest && isfinite(number));
    return number;
}

static uint64_t take_optional(field_reader *reader) {
    const uint64_t count = take_count(reader);
    return count == NO_COUNT ? 0 : count;
}

static void take_facts(field_reader *reader, search_facts *facts) {
    facts->known = *reader->fields[reader->next] != '\0';
    if (facts->known) {
        facts->blocks = take_number(reader);
        facts->blocks_as_text = take_number(reader);
        facts->blocks_unaligned = take_number(reader);
        facts->work = take_real(reader);
        facts->inspected = take_optional(reader);
        facts->blocks_skipped = take_optional(reader);
    } else {
        reader->next += FACT_COLUMNS;
    }
}

static bool malformed(const field_reader *reader, const char *const *columns, size_t row, const char *path,
                      cz_error *error) {
    error_set(error, ERROR_USAGE, "row %zu: '%s' is not a valid %s", row + 2,
              reader->fields[reader->bad_column], columns[reader->bad_column]);
    return error_blame(error, path);
}

bool samples_read(arena *owner, const char *path, sample **rows, size_t *count, cz_error *error) {
    csv_rows file;
    if (!csv_read(owner, path, sample_columns, COUNT_OF(sample_columns),
                  COUNT_OF(sample_columns) - OPTIONAL_COLUMNS, &file, error)) {
        return false;
    }
    *count = file.count;
    *rows = arena_new(owner, file.count, sizeof **rows);
    for (size_t index = 0; index < file.count; index++) {
        field_reader reader = {.fields = file.rows[index]};
        sample *row = &(*rows)[index];
        row->kind = (cell_kind)take_choice(&reader, kind_names, KIND_END);
        take_key(&reader, &row->key);
        row->pattern = take_text(&reader);
        row->warmup = take_number(&reader) != 0;
        row->status = (run_status)take_choice(&reader, status_names, STATUS_END);
        row->count = take_count(&reader);
        row->expected = take_count(&reader);
        row->cost.wall_ns = take_number(&reader);
        require(&reader, row->cost.wall_ns > 0 || row->status != STATUS_OK);
        row->cost.user_ns = take_number(&reader);
        row->cost.system_ns = take_number(&reader);
        row->cost.peak_bytes = take_number(&reader);
        row->detail = take_text(&reader);
        take_facts(&reader, &row->facts);
        row->cost.instructions = take_optional(&reader);
        row->text_bytes = take_optional(&reader);
        row->cost.page_faults = take_optional(&reader);
        row->cost.system_calls = take_optional(&reader);
        if (reader.bad) {
            return malformed(&reader, sample_columns, index, path, error);
        }
    }
    return true;
}

bool stages_read(arena *owner, const char *path, stage_sample **rows, size_t *count, cz_error *error) {
    csv_rows file;
    if (!csv_read(owner, path, stage_columns, COUNT_OF(stage_columns), COUNT_OF(stage_columns), &file,
                  error)) {
        return false;
    }
    *count = file.count;
    *rows = arena_new(owner, file.count, sizeof **rows);
    for (size_t index = 0; index < file.count; index++) {
        field_reader reader = {.fields = file.rows[index]};
        stage_sample *row = &(*rows)[index];
        take_key(&reader, &row->key);
        row->stage = take_text(&reader);
        row->items = take_number(&reader);
        row->visits = take_number(&reader);
        row->counter = take_text(&reader);
        row->value = take_number(&reader);
        row->probe_cost = take_number(&reader);
        if (reader.bad) {
            return malformed(&reader, stage_columns, index, path, error);
        }
    }
    return true;
}
