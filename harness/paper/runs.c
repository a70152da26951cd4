#include "harness/paper/runs.h"

#include "core/base/cpu.h"
#include "harness/compare/comparison.h"
#include "harness/paper/claim.h"
#include "harness/paper/typeset.h"
#include "harness/report/report.h"
#include "harness/results/cpu_name.h"
#include "harness/support/json.h"

// A run with several kernel sets has a directory for each, and its report is their comparison.
static bool load_suite(const paper_runs *self, const char *suite, document **report, cz_error *error) {
    arena *memory = &self->space->memory;
    const char *directory = text_format(memory, "%s/%s", self->directory, suite);
    string_list kernels = {0};
    for (cpu_isa isa = ISA_SCALAR; isa < ISA_END; isa++) {
        const char *path = text_format(memory, "%s/%s", directory, isa_name(isa));
        if (file_exists(path)) {
            string_list_add(memory, &kernels, path);
        }
    }
    *report = file_exists(directory) ? arena_new(memory, 1, sizeof **report) : NULL;
    return !*report || (kernels.count ? comparison_build(self->space, &kernels, *report, error)
                                      : report_build_for_paper(self->space, directory, *report, error));
}

bool runs_find(paper_runs *self, const char *name, const document **report, cz_error *error) {
    const size_t place = string_list_find(&self->names, name);
    if (place == self->names.count) {
        size_t count = place;
        string_list_add(&self->space->memory, &self->names, name);
        if (!load_suite(self, name, APPEND(&self->space->memory, self->reports, count), error)) {
            return false;
        }
    }
    *report = self->reports[place];
    return true;
}

bool runs_are_empty(const paper_runs *self) {
    bool any = false;
    for (size_t index = 0; index < self->names.count; index++) {
        any = any || self->reports[index];
    }
    return !any;
}

void runs_write_warnings(const paper_runs *self, FILE *stream) {
    for (size_t place = 0; place < self->names.count; place++) {
        const document *report = self->reports[place];
        if (report && report->busy) {
            typeset_macro(stream, "warning", self->names.items[place], report->busy, NULL);
        }
        for (size_t index = 0; report && index < report->warnings.count; index++) {
            typeset_macro(stream, "warning", self->names.items[place], report->warnings.items[index], NULL);
        }
    }
}

static table table_with(arena *owner, const char *title, const char *const *headings, size_t number) {
    table out = {.owner = owner, .title = title};
    for (size_t index = 0; headings[index]; index++) {
        table_add_column(&out, index == number ? COLUMN_NUMBER : COLUMN_TEXT, headings[index]);
    }
    return out;
}

static const json_t *host_of(const document *report) {
    return json_object_get(report->data->machine, "host");
}

// The thesis's Table 5.1.
void runs_write_machines(const paper_runs *self, FILE *stream) {
    arena *memory = &self->space->memory;
    table out = table_with(
        memory, "The machines",
        (const char *const[]){"CPU", "CPUs", "Vectors", "L1 data", "L2", "L3", "Memory", "System", NULL}, 1);
    string_list listed = {0};
    for (size_t index = 0; index < self->names.count; index++) {
        const json_t *host = self->reports[index] ? host_of(self->reports[index]) : NULL;
        if (!host || string_list_has(&listed, cpu_name(memory, host))) {
            continue;
        }
        string_list_add(memory, &listed, cpu_name(memory, host));
        table_add(&out, cpu_name(memory, host));
        table_add_count(&out, json_count_or(host, "cpus", 0));
        table_add(&out, json_text_or(host, "best_isa", NO_VALUE));
        static const char *const caches[] = {"L1d", "L2", "L3"};
        for (size_t level = 0; level < COUNT_OF(caches); level++) {
            table_add(&out, json_text_or(json_object_get(host, "caches"), caches[level], NO_VALUE));
        }
        table_add(&out, text_format(memory, "%.0f GB", (double)json_count_or(host, "memory_bytes", 0) / 1e9));
        table_add(&out, json_text_or(host, "system", NO_VALUE));
    }
    typeset_table(
        stream, &out,
        "They stand for those of the thesis's Table 5.1, a Xeon with AVX-512 and a Core i3 with AVX2.",
        &(string_list){0});
}

typedef struct {
    size_t timed, miscounted, failed;
    uint64_t most_lines; // of a miscount
} program_record;

static void add_cells(const results *data, const char *program, program_record *record) {
    for (const cell *next = data->cells; next < END_OF(data->cells, data->cell_count); next++) {
        if (!text_equal(json_text_or(next->route->record, "authors", ""), program)) {
            continue;
        }
        if (!cell_is_measured(next)) {
            record->failed++;
            continue;
        }
        const uint64_t count = next->kept[0]->count, expected = next->kept[0]->expected;
        const uint64_t lines = expected == NO_COUNT ? 0
                               : count > expected   ? count - expected
                                                    : expected - count;
        record->timed++;
        record->miscounted += lines > 0;
        record->most_lines = lines > record->most_lines ? lines : record->most_lines;
    }
}

static void write_program(const paper_runs *self, const json_t *route, FILE *stream) {
    arena *memory = &self->space->memory;
    const char *program = json_text_or(route, "authors", ""), *origin = json_text_or(route, "origin", "");
    program_record record = {0};
    for (size_t index = 0; index < self->names.count; index++) {
        const results *data = self->reports[index] ? self->reports[index]->data : NULL;
        if (data && !text_after(self->names.items[index], SECOND_MACHINE)) {
            add_cells(data, program, &record);
        }
    }
    if (!record.timed) {
        typeset_macro(stream, "programmissing", program, NULL);
        return;
    }
    typeset_macro(
        stream, "programran", program, *origin ? origin : "Its commit and changes were not stated.",
        text_format(memory, "It was timed in %s%s%s.", text_counted(memory, record.timed, "cell"),
                    record.miscounted
                        ? text_format(memory, ", and miscounted in %zu of them, by at most %s",
                                      record.miscounted, text_counted(memory, record.most_lines, "line"))
                        : "",
                    record.failed ? text_format(memory, ". In %zu more it gave no right count", record.failed)
                                  : ""),
        NULL);
}

void runs_write_programs(const paper_runs *self, FILE *stream) {
    string_list listed = {0};
    for (size_t index = 0; index < self->names.count; index++) {
        const results *data = self->reports[index] ? self->reports[index]->data : NULL;
        for (size_t place = 0; data && place < data->routes.count; place++) {
            const json_t *record = data->routes.items[place].record;
            const char *program = json_text_or(record, "authors", NULL);
            if (!program || string_list_has(&listed, program)) {
                continue;
            }
            string_list_add(&self->space->memory, &listed, program);
            write_program(self, record, stream);
        }
    }
}

static void add_run(table *out, const char *suite, const document *report) {
    const json_t *machine = report->data->machine, *host = json_object_get(machine, "host");
    table_add(out, suite);
    table_add(out, cpu_name(out->owner, host));
    table_add_count(out, json_count_or(host, "cpus", 0));
    table_add(out, json_text_or(host, "isa", NO_VALUE));
    table_add(out, json_text_or(json_object_get(machine, "build"), "commit", NO_VALUE));
    table_add(out, json_text_or(machine, "started", NO_VALUE));
}

static void add_corpora(table *out, const document *report, string_list *listed) {
    for (size_t row = 0; row < report->data->corpora.count; row++) {
        const entry *corpus = &report->data->corpora.items[row];
        if (!json_is_true(json_object_get(corpus->record, "sliced")) &&
            string_list_find(listed, corpus->name) == listed->count) {
            string_list_add(out->owner, listed, corpus->name);
            table_add(out, corpus->name);
            table_add_count(out, corpus_bytes(corpus));
            table_add(out, corpus_origin(out->owner, corpus));
        }
    }
}

void runs_write_inventory(const paper_runs *self, FILE *stream) {
    arena *memory = &self->space->memory;
    table runs =
        table_with(memory, "The runs",
                   (const char *const[]){"Suite", "CPU", "CPUs", "Kernels", "Commit", "Started", NULL}, 2);
    table corpora =
        table_with(memory, "The corpora", (const char *const[]){"Corpus", "Bytes", "Origin", NULL}, 1);
    string_list listed = {0}, said = {0};
    for (size_t index = 0; index < self->names.count; index++) {
        if (self->reports[index]) {
            add_run(&runs, self->names.items[index], self->reports[index]);
            add_corpora(&corpora, self->reports[index], &listed);
        }
    }
    typeset_table(stream, &runs, "", &said);
    typeset_table(stream, &corpora, "", &said);
}
