// The gate's judgements, for people and for github-action-benchmark.
#include <math.h>

#include "harness/compare/gate.h"
#include "harness/report/table.h"
#include "harness/support/json.h"

static const char *unit_of(const session *work) {
    return work->options->metric == GATE_INSTRUCTIONS ? "instructions"
           : work->options->metric == GATE_CPU        ? "ms of CPU time"
                                                      : "ms";
}

static int decimals_of(const session *work) {
    return work->options->metric == GATE_INSTRUCTIONS ? 0 : 2;
}

static const char *describe(arena *owner, const judgement *cell) {
    static const char *const words[] = {[FINDING_NONE] = "",
                                        [FINDING_FASTER] = "faster",
                                        [FINDING_UNSURE] = "too noisy to tell",
                                        [FINDING_SKIPPED] = "not compared",
                                        [FINDING_SLOWER] = "SLOWER",
                                        [FINDING_BROKEN] = "DIFFERENT ANSWER"};
    const char *text = words[cell->finding];
    for (size_t side = 0; side < GATE_LANES; side++) {
        const scheduled_cell *own = cell->cells[side];
        if (cell_status(own) != STATUS_OK) {
            text = text_format(owner, "%s; %s, %s: %s", text, side == BASE_LANE ? "base" : "new",
                               run_status_name(cell_status(own)), own->samples[own->finished - 1].detail);
        }
    }
    return text;
}

static void add_row(table *out, const session *work, const judgement *cell) {
    const trial *subject = &cell->cells[NEW_LANE]->trial;
    const run_key key = trial_key(subject);
    table_add(out, key.route);
    table_add(out, key.corpus);
    table_add(out, subject->task.pattern ? subject->task.pattern->text : "");
    table_add_measure(out, &cell->figures[BASE_LANE], decimals_of(work));
    table_add_measure(out, &cell->figures[NEW_LANE], decimals_of(work));
    table_add(out, cell->pairs ? text_format(out->owner, "%+.1f%%", 100 * cell->change) : NO_VALUE);
    table_add_count(out, cell->pairs);
    table_add(out, cell->pairs > 1 ? text_format(out->owner, "%.2g", cell->p) : NO_VALUE);
    table_add(out, describe(out->owner, cell));
}

void gate_write_summary(FILE *stream, const session *work, const judgement *all) {
    static const table_column columns[] = {
        {COLUMN_TEXT, "Route"},   {COLUMN_TEXT, "Corpus"},       {COLUMN_CODE, "Pattern"},
        {COLUMN_MEASURE, "Base"}, {COLUMN_MEASURE, "New"},       {COLUMN_NUMBER, "Change"},
        {COLUMN_NUMBER, "Pairs"}, {COLUMN_NUMBER, "Adjusted p"}, {COLUMN_TEXT, "Finding"}};
    arena *memory = &work->space->memory;
    table out = {.owner = memory};
    for (size_t index = 0; index < COUNT_OF(columns); index++) {
        table_add_column(&out, columns[index].type, columns[index].heading);
    }
    const size_t count = work->lanes[0].cells.count;
    size_t failures = 0;
    ratio_summary changes = {0};
    for (finding found = FINDING_BROKEN + 1; found-- > 0;) {
        for (const judgement *cell = all; cell < all + count; cell++) {
            if (cell->finding != found) {
                continue;
            }
            add_row(&out, work, cell);
            failures += finding_fails(found);
            if (cell->pairs) {
                ratio_summary_add(&changes, 1 + cell->change);
            }
        }
    }
    out.title = failures ? text_format(memory, "Regression in %zu of %zu cells", failures, count)
                         : text_format(memory, "No regression in %zu cells", changes.logarithms.count);
    table_add_note(
        &out,
        text_format(
            memory, "Suite %s, in %s. The threshold is %g%%. The geometric mean of the changes is %+.1f%%.",
            work->plan.name, unit_of(work), work->options->threshold, 100 * (geometric_mean(&changes) - 1)));
    const instruction_counter counter = work->lanes[0].setting.instructions;
    table_add_note(
        &out,
        counter == COUNT_WITH_VALGRIND ? "Counted by valgrind, which hides AVX-512 and the kernel's work."
        : counter == COUNT_WITH_PAPI
            ? "Counted by PAPI, in user mode."
            : "Base and New are means and standard deviations. Change is a median over the pairs of runs.");
    table_write_markdown(stream, &out);
}

bool gate_write_json(const session *work, const judgement *all, const char *path, cz_error *error) {
    arena *memory = &work->space->memory;
    json_t *entries = workspace_keep(work->space, json_array());
    for (const judgement *cell = all; cell < all + work->lanes[0].cells.count; cell++) {
        const run_key key = trial_key(&cell->cells[NEW_LANE]->trial);
        const summary *figures = &cell->figures[NEW_LANE];
        if (cell->pairs) {
            json_array_append_new(
                entries,
                json_pack("{s:s s:s s:f s:s s:s}", "name",
                          text_format(memory, "%s / %s / %s", key.route, key.corpus, key.pattern_id), "unit",
                          unit_of(work), "value", figures->mean, "range",
                          text_format(memory, "± %.*f", decimals_of(work), summary_deviation(figures)),
                          "extra",
                          text_format(memory, "%zu runs; %+.1f%% against the base", cell->pairs,
                                      100 * cell->change)));
        }
    }
    return json_save(memory, entries, path, error);
}
