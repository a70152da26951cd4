#include "harness/paper/paper.h"

#include "harness/paper/exhibit.h"
#include "harness/paper/typeset.h"
#include "harness/paper/verdicts.h"
#include "harness/support/json.h"

// What the runs in one directory say of the outline's claims.
typedef struct {
    workspace *space;
    outline plan;
    paper_runs runs;
    finding_list findings;
} study;

static const char *run_for(const study *self, const outline_item *item, const char *suite) {
    const bool is_replaced =
        item->other_run && item->suite && text_equal(suite, item->suite) &&
        file_exists(text_format(&self->space->memory, "%s/%s", self->runs.directory, item->other_run));
    return is_replaced ? item->other_run : suite;
}

static bool judge_item(study *self, const outline_part *part, const outline_item *item, cz_error *error) {
    const document *report = NULL;
    bool ok = !item->suite || runs_find(&self->runs, run_for(self, item, item->suite), &report, error);
    for (const claim *subject = item->claims; subject < END_OF(item->claims, item->claim_count); subject++) {
        finding *next = APPEND(&self->space->memory, self->findings.items, self->findings.count);
        *next = (finding){.part = part, .subject = subject};
        for (claim_conditions conditions = 0; ok && conditions < CONDITIONS_END; conditions++) {
            const char *suite = subject->tests[conditions].suite;
            report = NULL;
            ok = !suite || !*suite || runs_find(&self->runs, run_for(self, item, suite), &report, error);
            next->under[conditions] = claim_judge(subject, conditions, ok ? report : NULL, 0.95);
        }
    }
    return ok;
}

static bool study_load(workspace *space, const char *directory, study *self, cz_error *error) {
    *self = (study){.space = space, .runs = {.space = space, .directory = directory}};
    bool ok = outline_load(space, &self->plan, error);
    for (size_t place = 0; ok && place < self->plan.part_count; place++) {
        const outline_part *part = &self->plan.parts[place];
        for (size_t index = 0; ok && index < part->item_count; index++) {
            ok = judge_item(self, part, &part->items[index], error);
        }
    }
    if (ok && runs_are_empty(&self->runs)) {
        error_set(error, ERROR_USAGE, "holds no directory that is named after a suite, such as thesis-ascii");
        return error_blame(error, directory);
    }
    return ok;
}

static bool write_findings(study *self, exhibition *hall, cz_error *error) {
    const finding *next = self->findings.items;
    for (const outline_part *part = self->plan.parts; part < END_OF(self->plan.parts, self->plan.part_count);
         part++) {
        typeset_macro(hall->appendix, "paper", part->title, part->source, NULL);
        for (const outline_item *item = part->items; item < END_OF(part->items, part->item_count); item++) {
            typeset_macro(hall->appendix, "topic", item->heading, item->remark ? item->remark : "", NULL);
            for (size_t index = 0; index < item->claim_count; index++) {
                finding_write(&self->space->memory, hall->appendix, next++);
            }
            hall->said = (string_list){0};
            for (size_t index = 0; item->suite && index < json_array_size(item->exhibits); index++) {
                if (!exhibit_write(hall, run_for(self, item, item->suite),
                                   json_array_get(item->exhibits, index), error)) {
                    return false;
                }
            }
        }
    }
    return true;
}

// The parts of the text that no run changes.
static bool copy_prose(workspace *space, const char *out, cz_error *error) {
    static const char *const names[] = {"report.tex", "macros.tex", "diagrams.tex", "article.tex",
                                        "appendix.tex"};
    arena *memory = &space->memory;
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        size_t length;
        draft copy;
        const char *text =
            file_read(memory, text_format(memory, "%s/paper/%s", space->data, names[index]), &length, error);
        if (!text || !draft_open(memory, text_format(memory, "%s/%s", out, names[index]), &copy, error)) {
            return false;
        }
        fputs(text, copy.stream);
        if (!draft_close(&copy, true, error)) {
            return false;
        }
    }
    return true;
}

bool paper_write(workspace *space, const char *runs, const char *out, cz_error *error) {
    enum { VALUES, WARNINGS, SUMMARY, MACHINES, PROGRAMS, RUNS, FINDINGS, CLAIMS, FILES };
    static const char *const names[FILES] = {"values.tex",   "warnings.tex", "summary.tex",  "machines.tex",
                                             "programs.tex", "runs.tex",     "findings.tex", "claims.csv"};
    arena *memory = &space->memory;
    size_t opened = 0;
    study self;
    if (!study_load(space, runs, &self, error) ||
        !make_directories(memory, text_format(memory, "%s/figures", out), error) ||
        !copy_prose(space, out, error)) {
        return false;
    }
    draft files[FILES];
    while (opened < FILES &&
           draft_open(memory, text_format(memory, "%s/%s", out, names[opened]), &files[opened], error)) {
        opened++;
    }
    bool ok =
        opened == FILES &&
        write_findings(
            &self, &(exhibition){.runs = &self.runs, .out = out, .appendix = files[FINDINGS].stream}, error);
    if (ok) {
        findings_write_values(memory, files[VALUES].stream, &self.findings);
        findings_write_summary(memory, files[SUMMARY].stream, &self.findings);
        findings_write_csv(memory, files[CLAIMS].stream, &self.findings);
        runs_write_warnings(&self.runs, files[WARNINGS].stream);
        runs_write_machines(&self.runs, files[MACHINES].stream);
        runs_write_programs(&self.runs, files[PROGRAMS].stream);
        runs_write_inventory(&self.runs, files[RUNS].stream);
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
