#include "harness/paper/paper.h"

#include "core/base/cpu.h"
#include "harness/compare/comparison.h"
#include "harness/paper/claim.h"
#include "harness/paper/typeset.h"
#include "harness/report/report.h"
#include "harness/support/json.h"

enum { OUTCOMES = CLAIM_FAILS + 1 };

typedef struct {
    workspace *space;
    const char *runs, *out;
    FILE *body, *front;
    string_list suites;
    document **reports; // for each of those; NULL if it was not run
    size_t report_count;
    string_list said;          // the notes under the current item's tables
    size_t outcomes[OUTCOMES]; // of the current paper's claims
} author;

// A run with several kernel sets has a directory for each, and its report is their comparison.
static bool load_suite(const author *self, const char *suite, document **report, cz_error *error) {
    arena *memory = &self->space->memory;
    const char *directory = text_format(memory, "%s/%s", self->runs, suite);
    string_list kernels = {0};
    for (cpu_isa isa = ISA_SCALAR; isa < ISA_END; isa++) {
        const char *path = text_format(memory, "%s/%s", directory, isa_name(isa));
        if (file_exists(path)) {
            string_list_add(memory, &kernels, path);
        }
    }
    *report = file_exists(directory) ? arena_new(memory, 1, sizeof **report) : NULL;
    return !*report || (kernels.count ? comparison_build(self->space, &kernels, *report, error)
                                      : report_build(self->space, directory, *report, error));
}

static bool report_of(author *self, const char *suite, const document **report, cz_error *error) {
    const size_t place = string_list_find(&self->suites, suite);
    if (place < self->report_count) {
        *report = self->reports[place];
        return true;
    }
    string_list_add(&self->space->memory, &self->suites, suite);
    document **fresh = APPEND(&self->space->memory, self->reports, self->report_count);
    const bool loaded = load_suite(self, suite, fresh, error);
    *report = *fresh;
    return loaded;
}

static const section *section_named(const document *report, const char *name) {
    for (size_t index = 0; report && index < report->section_count; index++) {
        if (text_equal(report->sections[index].table->name, name)) {
            return &report->sections[index];
        }
    }
    return NULL;
}

static bool write_claims(author *self, const document *report, const json_t *claims, cz_error *error) {
    static const char *const macros[OUTCOMES] = {"unmeasured", "holds", "fails"};
    for (size_t index = 0; index < json_array_size(claims); index++) {
        json_t *claim = json_array_get(claims, index);
        const section *source = section_named(report, json_text_or(claim, "table", ""));
        claim_verdict verdict;
        if (!claim_judge(&self->space->memory, claim, source ? source->table : NULL, &verdict, error)) {
            return false;
        }
        self->outcomes[verdict.outcome]++;
        typeset_macro(self->body, macros[verdict.outcome], json_text_or(claim, "says", ""),
                      json_text_or(claim, "test", ""), verdict.wanted, verdict.measured, NULL);
        if (verdict.outcome == CLAIM_FAILS) {
            typeset_macro(self->body, "cause",
                          json_text_or(claim, "cause",
                                       "None is on record, because the claim held in the reference run."),
                          NULL);
        }
    }
    return true;
}

static bool write_exhibit(author *self, const char *suite, const document *report, const json_t *exhibit,
                          cz_error *error) {
    arena *memory = &self->space->memory;
    const char *plotted = json_text_or(exhibit, "plot", NULL),
               *name = plotted ? plotted : json_text_or(exhibit, "table", "");
    const section *source = section_named(report, name);
    if (!source || (plotted && !source->plot)) {
        typeset_macro(self->body, "note", text_format(memory, "The run of suite %s has no %s.", suite, name),
                      NULL);
        return true;
    }
    if (!plotted) {
        const table part = table_select(source->table, exhibit);
        typeset_table(self->body, part.cell_count ? &part : source->table, &self->said);
        return true;
    }
    plot figure = *source->plot;
    figure.name = text_format(memory, "%s-%s", suite, figure.name);
    // Both names are made of letters, digits and "._-".
    fprintf(self->body, "\\plot{figures/%s.png}\n", figure.name);
    return plot_draw(self->space, &figure, text_format(memory, "%s/figures", self->out), error);
}

static bool write_item(author *self, json_t *item, cz_error *error) {
    const char *heading = "", *suite = NULL, *remark = NULL;
    json_t *exhibits = NULL, *claims = NULL;
    const document *report = NULL;
    if (!json_fields(item, "outline", error, "{s:s s?s s?s s?o s?o !}", "heading", &heading, "suite", &suite,
                     "remark", &remark, "show", &exhibits, "claims", &claims) ||
        (suite && !text_is_name(suite) &&
         !error_set(error, ERROR_USAGE, "outline: '%s' is no suite's name", suite)) ||
        (suite && !report_of(self, suite, &report, error))) {
        return false;
    }
    self->said = (string_list){0};
    typeset_macro(self->body, "subsection*", heading, NULL);
    if (remark) {
        typeset_macro(self->body, "remark", remark, NULL);
    }
    bool ok = write_claims(self, report, claims, error);
    for (size_t index = 0; ok && suite && index < json_array_size(exhibits); index++) {
        ok = write_exhibit(self, suite, report, json_array_get(exhibits, index), error);
    }
    return ok;
}

static bool write_part(author *self, const json_t *part, table *tally, cz_error *error) {
    const json_t *items = json_object_get(part, "items");
    const char *title = json_text_or(part, "title", "");
    typeset_macro(self->body, "section", title, NULL);
    typeset_macro(self->body, "remark", json_text_or(part, "source", ""), NULL);
    for (size_t outcome = 0; outcome < OUTCOMES; outcome++) {
        self->outcomes[outcome] = 0;
    }
    for (size_t index = 0; index < json_array_size(items); index++) {
        if (!write_item(self, json_array_get(items, index), error)) {
            return false;
        }
    }
    if (self->outcomes[CLAIM_HOLDS] + self->outcomes[CLAIM_FAILS] + self->outcomes[CLAIM_UNMEASURED]) {
        table_add(tally, title);
        table_add_count(tally, self->outcomes[CLAIM_HOLDS]);
        table_add_count(tally, self->outcomes[CLAIM_FAILS]);
        table_add_count(tally, self->outcomes[CLAIM_UNMEASURED]);
    }
    return true;
}

static void add_run(table *out, const char *suite, const document *report) {
    const json_t *machine = report->data->machine, *host = json_object_get(machine, "host");
    table_add(out, suite);
    table_add(out, json_text_or(host, "cpu", NO_VALUE));
    table_add_count(out, json_count_or(host, "cpus", 0));
    table_add(out, json_text_or(host, "best_isa", NO_VALUE));
    table_add(out, json_text_or(json_object_get(machine, "build"), "commit", NO_VALUE));
    table_add(out, json_text_or(machine, "started", NO_VALUE));
    for (size_t index = 0; index < report->warnings.count; index++) {
        table_add_note(out, text_format(out->owner, "%s: %s", suite, report->warnings.items[index]));
    }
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

static table table_with(arena *owner, const char *title, const char *const *headings, size_t first_number,
                        size_t last_number) {
    table out = {.owner = owner, .title = title};
    for (size_t index = 0; headings[index]; index++) {
        table_add_column(&out, index >= first_number && index <= last_number ? COLUMN_NUMBER : COLUMN_TEXT,
                         headings[index]);
    }
    return out;
}

static bool write_all(author *self, const json_t *outline, cz_error *error) {
    arena *memory = &self->space->memory;
    table tally =
        table_with(memory, "The claims that were tested",
                   (const char *const[]){"Paper", "hold", "do not hold", "not measured", NULL}, 1, 3);
    table runs = table_with(
        memory, "The runs",
        (const char *const[]){"Suite", "CPU", "CPUs", "Best ISA", "Commit", "Started", NULL}, 2, 2);
    table corpora =
        table_with(memory, "The corpora", (const char *const[]){"Corpus", "Bytes", "Origin", NULL}, 1, 1);
    const json_t *parts = json_object_get(outline, "parts");
    for (size_t index = 0; index < json_array_size(parts); index++) {
        if (!write_part(self, json_array_get(parts, index), &tally, error)) {
            return false;
        }
    }
    string_list listed = {0};
    for (size_t index = 0; index < self->suites.count; index++) {
        if (self->reports[index]) {
            add_run(&runs, self->suites.items[index], self->reports[index]);
            add_corpora(&corpora, self->reports[index], &listed);
        }
    }
    typeset_table(self->front, &tally, &self->said);
    typeset_table(self->front, &runs, &self->said);
    typeset_table(self->front, &corpora, &self->said);
    if (!runs.cell_count) {
        error_set(error, ERROR_USAGE, "holds no directory that is named after a suite, such as thesis-ascii");
        return error_blame(error, self->runs);
    }
    return true;
}

bool paper_write(workspace *space, const char *runs, const char *out, cz_error *error) {
    arena *memory = &space->memory;
    size_t length;
    const json_t *outline =
        workspace_load(space, text_format(memory, "%s/paper/outline.json", space->data), error);
    const char *frame =
        outline ? file_read(memory, text_format(memory, "%s/paper/report.tex", space->data), &length, error)
                : NULL;
    if (!frame || !make_directories(memory, text_format(memory, "%s/figures", out), error)) {
        return false;
    }
    static const char *const names[] = {"report", "summary", "findings"};
    draft files[COUNT_OF(names)];
    size_t opened = 0;
    while (opened < COUNT_OF(names) &&
           draft_open(memory, text_format(memory, "%s/%s.tex", out, names[opened]), &files[opened], error)) {
        opened++;
    }
    bool ok = opened == COUNT_OF(names);
    if (ok) {
        fputs(frame, files[0].stream);
        ok = write_all(&(author){space, runs, out, .front = files[1].stream, .body = files[2].stream},
                       outline, error);
    }
    while (opened-- > 0) {
        ok = draft_close(&files[opened], ok, error);
    }
    return ok && printf("LaTeX: %s/report.tex; typeset it with lualatex in that directory\n", out) > 0;
}
