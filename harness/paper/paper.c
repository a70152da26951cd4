#include "harness/paper/paper.h"

#include "core/base/cpu.h"
#include "harness/compare/comparison.h"
#include "harness/paper/exhibit.h"
#include "harness/paper/typeset.h"
#include "harness/paper/verdicts.h"
#include "harness/report/report.h"
#include "harness/support/json.h"

// The runs in one directory, and what they say of the outline's claims.
typedef struct {
    workspace *space;
    const char *directory;
    outline plan;
    string_list suites;
    document **reports; // for each of those; NULL if it was not run
    finding_list findings;
} study;

// A run with several kernel sets has a directory for each, and its report is their comparison.
static bool load_suite(const study *self, const char *suite, document **report, cz_error *error) {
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
                                      : report_build(self->space, directory, *report, error));
}

static const document *report_of(const study *self, const char *suite) {
    return suite ? self->reports[string_list_find(&self->suites, suite)] : NULL;
}

static bool judge_item(study *self, const outline_part *part, outline_item *item, cz_error *error) {
    arena *memory = &self->space->memory;
    if (item->other_run && file_exists(text_format(memory, "%s/%s", self->directory, item->other_run))) {
        item->suite = item->other_run;
    }
    size_t count = self->suites.count;
    if (item->suite && string_list_find(&self->suites, item->suite) == count) {
        string_list_add(memory, &self->suites, item->suite);
        if (!load_suite(self, item->suite, APPEND(memory, self->reports, count), error)) {
            return false;
        }
    }
    for (const claim *subject = item->claims; subject < END_OF(item->claims, item->claim_count); subject++) {
        finding *next = APPEND(memory, self->findings.items, self->findings.count);
        *next = (finding){.part = part, .subject = subject};
        for (claim_conditions conditions = 0; conditions < CONDITIONS_END; conditions++) {
            next->under[conditions] = claim_judge(subject, conditions, report_of(self, item->suite), 0.95);
        }
    }
    return true;
}

static bool study_load(workspace *space, const char *directory, study *self, cz_error *error) {
    *self = (study){.space = space, .directory = directory};
    bool ok = outline_load(space, &self->plan, error), any = false;
    for (size_t place = 0; ok && place < self->plan.part_count; place++) {
        const outline_part *part = &self->plan.parts[place];
        for (size_t index = 0; ok && index < part->item_count; index++) {
            ok = judge_item(self, part, &part->items[index], error);
            any = any || (ok && report_of(self, part->items[index].suite));
        }
    }
    if (ok && !any) {
        error_set(error, ERROR_USAGE, "holds no directory that is named after a suite, such as thesis-ascii");
        return error_blame(error, directory);
    }
    return ok;
}

static bool write_findings(const study *self, const char *out, FILE *stream, cz_error *error) {
    const finding *next = self->findings.items;
    for (const outline_part *part = self->plan.parts; part < END_OF(self->plan.parts, self->plan.part_count);
         part++) {
        typeset_macro(stream, "paper", part->title, part->source, NULL);
        for (const outline_item *item = part->items; item < END_OF(part->items, part->item_count); item++) {
            typeset_macro(stream, "topic", item->heading, item->remark ? item->remark : "", NULL);
            for (size_t index = 0; index < item->claim_count; index++) {
                finding_write(&self->space->memory, stream, next++);
            }
            string_list said = {0};
            for (size_t index = 0; item->suite && index < json_array_size(item->exhibits); index++) {
                if (!exhibit_write(self->space, item->suite, report_of(self, item->suite),
                                   json_array_get(item->exhibits, index), out, stream, &said, error)) {
                    return false;
                }
            }
        }
    }
    return true;
}

static void add_run(table *out, const char *suite, const document *report) {
    const json_t *machine = report->data->machine, *host = json_object_get(machine, "host");
    table_add(out, suite);
    table_add(out, json_text_or(host, "cpu", NO_VALUE));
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

static table table_with(arena *owner, const char *title, const char *const *headings, size_t number) {
    table out = {.owner = owner, .title = title};
    for (size_t index = 0; headings[index]; index++) {
        table_add_column(&out, index == number ? COLUMN_NUMBER : COLUMN_TEXT, headings[index]);
    }
    return out;
}

static void write_runs(const study *self, FILE *stream) {
    arena *memory = &self->space->memory;
    table runs =
        table_with(memory, "The runs",
                   (const char *const[]){"Suite", "CPU", "CPUs", "Kernels", "Commit", "Started", NULL}, 2);
    table corpora =
        table_with(memory, "The corpora", (const char *const[]){"Corpus", "Bytes", "Origin", NULL}, 1);
    string_list listed = {0}, said = {0};
    for (size_t index = 0; index < self->suites.count; index++) {
        if (self->reports[index]) {
            add_run(&runs, self->suites.items[index], self->reports[index]);
            add_corpora(&corpora, self->reports[index], &listed);
        }
    }
    typeset_table(stream, &runs, "", &said);
    typeset_table(stream, &corpora, "", &said);
}

// They stand on the first page, above the verdicts that they put in doubt.
static void write_warnings(const study *self, FILE *stream) {
    for (size_t place = 0; place < self->suites.count; place++) {
        const document *report = self->reports[place];
        if (report && report->busy) {
            typeset_macro(stream, "warning", self->suites.items[place], report->busy, NULL);
        }
        for (size_t index = 0; report && index < report->warnings.count; index++) {
            typeset_macro(stream, "warning", self->suites.items[place], report->warnings.items[index], NULL);
        }
    }
}

bool paper_write(workspace *space, const char *runs, const char *out, cz_error *error) {
    enum { FRAME, VALUES, WARNINGS, SUMMARY, RUNS, FINDINGS, CLAIMS, FILES };
    static const char *const names[FILES] = {"report.tex", "values.tex",   "warnings.tex", "summary.tex",
                                             "runs.tex",   "findings.tex", "claims.csv"};
    arena *memory = &space->memory;
    size_t length, opened = 0;
    study self;
    const char *frame =
        file_read(memory, text_format(memory, "%s/paper/report.tex", space->data), &length, error);
    if (!frame || !study_load(space, runs, &self, error) ||
        !make_directories(memory, text_format(memory, "%s/figures", out), error)) {
        return false;
    }
    draft files[FILES];
    while (opened < FILES &&
           draft_open(memory, text_format(memory, "%s/%s", out, names[opened]), &files[opened], error)) {
        opened++;
    }
    bool ok = opened == FILES;
    if (ok) {
        fputs(frame, files[FRAME].stream);
        findings_write_values(memory, files[VALUES].stream, &self.findings);
        write_warnings(&self, files[WARNINGS].stream);
        findings_write_summary(memory, files[SUMMARY].stream, &self.findings);
        write_runs(&self, files[RUNS].stream);
        findings_write_csv(memory, files[CLAIMS].stream, &self.findings);
        ok = write_findings(&self, out, files[FINDINGS].stream, error);
    }
    while (opened-- > 0) {
        ok = draft_close(&files[opened], ok, error);
    }
    return ok &&
           printf("LaTeX: %s/report.tex; typeset it with lualatex in that directory\nClaims: %s/claims.csv\n",
                  out, out) > 0;
}

bool paper_compare(workspace *space, const char *first, const char *second, size_t *reversed,
                   cz_error *error) {
    study one, other;
    if (!study_load(space, first, &one, error) || !study_load(space, second, &other, error)) {
        return false;
    }
    *reversed = findings_compare(&space->memory, &one.findings, &other.findings);
    return true;
}
