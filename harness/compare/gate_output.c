// The gate's judgements, for people and for github-action-benchmark.
#include <math.h>

#include "harness/compare/gate.h"
#include "harness/report/escape.h"
#include "harness/report/table.h"
#include "harness/support/json.h"

static const char *unit_of(const gate_pass *pass) {
    return pass->rules.metric == GATE_INSTRUCTIONS ? "instructions"
           : pass->rules.metric == GATE_CPU        ? "ms of CPU time"
                                                   : "ms";
}

static int decimals_of(const gate_pass *pass) {
    return pass->rules.metric == GATE_INSTRUCTIONS ? 0 : 2;
}

static const char *describe(arena *owner, const judgement *judged) {
    static const char *const words[] = {[FINDING_NONE] = "",
                                        [FINDING_FASTER] = "faster",
                                        [FINDING_UNSURE] = "too noisy to tell",
                                        [FINDING_SKIPPED] = "not compared",
                                        [FINDING_SLOWER] = "SLOWER",
                                        [FINDING_BROKEN] = "DIFFERENT ANSWER"};
    const char *text = words[judged->finding];
    for (size_t side = 0; side < GATE_LANES; side++) {
        const scheduled_cell *own = judged->cells[side];
        if (cell_status(own) != STATUS_OK) {
            text = text_format(owner, "%s; %s, %s: %s", text, side == BASE_LANE ? "base" : "new",
                               run_status_name(cell_status(own)), own->samples[own->finished - 1].detail);
        }
    }
    return text;
}

static void add_row(table *out, const gate_pass *pass, const judgement *judged) {
    const trial *subject = &judged->cells[NEW_LANE]->trial;
    const run_key key = trial_key(subject);
    table_add(out, key.route);
    table_add(out, key.corpus);
    table_add(out, subject->task.pattern ? subject->task.pattern->text : "");
    table_add_measure(out, &judged->figures[BASE_LANE], decimals_of(pass));
    table_add_measure(out, &judged->figures[NEW_LANE], decimals_of(pass));
    table_add(out, judged->pairs ? text_format(out->owner, "%+.1f%%", 100 * judged->change) : NO_VALUE);
    table_add_count(out, judged->pairs);
    table_add(out, judged->pairs > 1 && pass->rules.metric != GATE_INSTRUCTIONS
                       ? text_format(out->owner, "%.2g", judged->p)
                       : NO_VALUE);
    table_add(out, describe(out->owner, judged));
}

// The worst findings come first.
static table tabulate(const gate_pass *pass, const judgement *all) {
    static const table_column columns[] = {
        {COLUMN_TEXT, "Route"},   {COLUMN_TEXT, "Corpus"},       {COLUMN_CODE, "Pattern"},
        {COLUMN_MEASURE, "Base"}, {COLUMN_MEASURE, "New"},       {COLUMN_NUMBER, "Change"},
        {COLUMN_NUMBER, "Pairs"}, {COLUMN_NUMBER, "Adjusted p"}, {COLUMN_TEXT, "Finding"}};
    arena *memory = &pass->work.space->memory;
    table out = {.owner = memory};
    for (size_t index = 0; index < COUNT_OF(columns); index++) {
        table_add_column(&out, columns[index].type, columns[index].heading);
    }
    const size_t count = pass->work.lanes[0].cells.count;
    size_t failures = 0;
    ratio_summary changes = {0};
    for (finding found = FINDING_BROKEN + 1; found-- > 0;) {
        for (const judgement *judged = all; judged < all + count; judged++) {
            if (judged->finding != found) {
                continue;
            }
            add_row(&out, pass, judged);
            failures += finding_fails(found);
            if (judged->pairs) {
                ratio_summary_add(&changes, 1 + judged->change);
            }
        }
    }
    out.title = failures ? text_format(memory, "Regression in %zu of %zu cells", failures, count)
                         : text_format(memory, "No regression in %zu cells", changes.logarithms.count);
    table_add_note(
        &out,
        text_format(memory,
                    "Suite %s, in %s. The threshold is %g%%. The geometric mean of the changes is %+.1f%%.",
                    pass->work.plan.name, unit_of(pass), pass->rules.threshold,
                    100 * (geometric_mean(&changes) - 1)));
    const instruction_counter counter = pass->work.lanes[0].setting.instructions;
    table_add_note(
        &out,
        counter.source == COUNT_WITH_VALGRIND
            ? "Counted by valgrind, which hides AVX-512 and the kernel's work."
        : counter.source == COUNT_WITH_HARDWARE
            ? text_format(memory, "Counted through %s, in user mode, which leaves out the kernel's work.",
                          counter.method->name)
            : "Base and New are means and standard deviations. Change is a median over the pairs of runs.");
    return out;
}

static void write_finding(FILE *stream, const gate_pass *pass, const judgement *judged) {
    arena *memory = &pass->work.space->memory;
    const trial *subject = &judged->cells[NEW_LANE]->trial;
    const run_key key = trial_key(subject);
    const char *measure = pass->rules.metric == GATE_INSTRUCTIONS ? "instructions" : "time";
    fputs("- ", stream);
    write_markdown(stream, text_format(memory, "%s on %s ", key.route, key.corpus));
    write_markdown_code(stream, subject->task.pattern ? subject->task.pattern->text : "");
    fputs(": ", stream);
    write_markdown(stream, judged->pairs ? text_format(memory, "%+.1f%% %s, %s", 100 * judged->change,
                                                       measure, describe(memory, judged))
                                         : describe(memory, judged));
    fputc('\n', stream);
}

// A cell that a build cannot run is the same in every pass, and is named in the first.
static void write_findings(FILE *stream, const gate_pass *passes, size_t count) {
    for (finding found = FINDING_BROKEN; found > FINDING_NONE; found--) {
        for (const gate_pass *pass = passes; pass < passes + count; pass++) {
            for (size_t index = 0; index < pass->work.lanes[0].cells.count; index++) {
                const judgement *judged = &pass->all[index];
                if (judged->finding == found &&
                    (judged->pairs || pass == passes || passes->all[index].finding != found)) {
                    write_finding(stream, pass, judged);
                }
            }
        }
    }
}

static void write_headline(FILE *stream, const gate_pass *passes, size_t count) {
    const size_t cells = passes->work.lanes[0].cells.count;
    size_t failed = 0, compared = 0;
    for (size_t index = 0; index < cells; index++) {
        bool fails = false, has_pairs = true;
        for (const gate_pass *pass = passes; pass < passes + count; pass++) {
            fails |= finding_fails(pass->all[index].finding);
            has_pairs &= pass->all[index].pairs > 0;
        }
        failed += fails;
        compared += has_pairs;
    }
    if (failed) {
        fprintf(stream, "## Regression in %zu of %zu cells\n\n", failed, cells);
    } else {
        fprintf(stream, "## No regression in %zu cells, in time or in instructions\n\n", compared);
    }
}

void gate_write_summary(FILE *stream, const gate_pass *passes, size_t count) {
    if (count > 1) {
        write_headline(stream, passes, count);
        write_findings(stream, passes, count);
        fputs("\n<details><summary>Every cell</summary>\n\n", stream);
    }
    for (const gate_pass *pass = passes; pass < passes + count; pass++) {
        table out = tabulate(pass, pass->all);
        if (count > 1) {
            out.title = pass->rules.metric == GATE_INSTRUCTIONS ? "Instructions" : "Time";
        }
        table_write_markdown(stream, &out);
        fputs(count > 1 ? "\n" : "", stream);
    }
    fputs(count > 1 ? "</details>\n" : "", stream);
}

static void add_entries(json_t *entries, const gate_pass *pass, const judgement *all, const char *suffix) {
    arena *memory = &pass->work.space->memory;
    for (const judgement *judged = all; judged < all + pass->work.lanes[0].cells.count; judged++) {
        const run_key key = trial_key(&judged->cells[NEW_LANE]->trial);
        const summary *figures = &judged->figures[NEW_LANE];
        if (judged->pairs) {
            json_array_append_new(
                entries,
                json_pack(
                    "{s:s s:s s:f s:s s:s}", "name",
                    text_format(memory, "%s / %s / %s%s", key.route, key.corpus, key.pattern_id, suffix),
                    "unit", unit_of(pass), "value", figures->mean, "range",
                    text_format(memory, "± %.*f", decimals_of(pass), summary_deviation(figures)), "extra",
                    text_format(memory, "%zu runs; %+.1f%% against the base", judged->pairs,
                                100 * judged->change)));
        }
    }
}

bool gate_write_json(const gate_pass *passes, size_t count, const char *path, cz_error *error) {
    workspace *space = passes->work.space;
    json_t *entries = workspace_keep(space, json_array());
    for (size_t index = 0; index < count; index++) {
        add_entries(entries, &passes[index], passes[index].all, index ? " / instructions" : "");
    }
    return json_save(&space->memory, entries, path, error);
}
