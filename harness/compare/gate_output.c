// The gate's judgements, for people and for github-action-benchmark.
#include <math.h>
#include <stdlib.h>

#include "harness/compare/gate.h"
#include "harness/report/escape.h"
#include "harness/report/table.h"
#include "harness/support/json.h"

enum { MOST_FINDINGS = 30, LARGEST_CHANGES = 3 };

static const char *describe(arena *owner, const judgement *found) {
    static const char *const words[] = {[FINDING_NONE] = "",
                                        [FINDING_FASTER] = "faster",
                                        [FINDING_UNSURE] = "too noisy to tell",
                                        [FINDING_SKIPPED] = "not compared",
                                        [FINDING_BOTH_FAIL] = "BOTH FAIL",
                                        [FINDING_SLOWER] = "SLOWER",
                                        [FINDING_BROKEN] = "DIFFERENT ANSWER"};
    const bool is_resource = gate_metrics[found->measure].pass == PASS_RESOURCES;
    const char *text = is_resource && found->finding == FINDING_SLOWER   ? "MORE"
                       : is_resource && found->finding == FINDING_FASTER ? "less"
                                                                         : words[found->finding];
    for (size_t side = 0; side < GATE_LANES; side++) {
        const scheduled_cell *own = found->cells[side];
        if (cell_status(own) != STATUS_OK) {
            text = text_format(owner, "%s; %s, %s: %s", text, side == BASE_LANE ? "base" : "new",
                               run_status_name(cell_status(own)), own->samples[own->finished - 1].detail);
        }
    }
    return text;
}

static const char *search_of(arena *owner, const judgement *found) {
    const pattern *wanted = found->cells[NEW_LANE]->trial.task.pattern;
    return !wanted ? ""
                   : text_format(owner, "%s%s%s", string_list_join(owner, &wanted->flags, " "),
                                 wanted->flags.count ? " " : "", wanted->text);
}

// The worst findings come first, and among those the largest changes.
static int compare_judgements(const void *left, const void *right) {
    const judgement *one = left, *other = right;
    const double size = fabs(one->change), other_size = fabs(other->change);
    return one->finding != other->finding ? (int)other->finding - (int)one->finding
           : size != other_size           ? (size < other_size ? 1 : -1)
                                          : (one->cells[NEW_LANE] > other->cells[NEW_LANE]) -
                                      (one->cells[NEW_LANE] < other->cells[NEW_LANE]);
}

static void add_row(table *out, const judgement *found) {
    const run_key key = trial_key(&found->cells[NEW_LANE]->trial);
    const metric_row *measure = &gate_metrics[found->measure];
    table_add(out, key.route);
    table_add(out, key.corpus);
    table_add(out, search_of(out->owner, found));
    table_add_measure(out, &found->figures[BASE_LANE], measure->decimals);
    table_add_measure(out, &found->figures[NEW_LANE], measure->decimals);
    table_add(out, found->pairs ? text_format(out->owner, "%+.1f%%", 100 * found->change) : NO_VALUE);
    table_add_count(out, found->pairs);
    table_add(out, found->pairs > 1 && measure->pass == PASS_TIME ? text_format(out->owner, "%.2g", found->p)
                                                                  : NO_VALUE);
    table_add(out, describe(out->owner, found));
}

static const char *method_note(arena *owner, instruction_counter counter) {
    return counter.source == COUNT_WITH_VALGRIND
               ? "Counted by valgrind, which hides AVX-512 and the kernel's work."
           : counter.source == COUNT_WITH_HARDWARE
               ? text_format(owner, "Counted through %s, in user mode, which leaves out the kernel's work.",
                             counter.method->name)
               : "Base and New are means and standard deviations. Change is a median over the runs.";
}

static table tabulate(const gate *self, gate_metric measure) {
    static const table_column columns[] = {
        {COLUMN_TEXT, "Route"},   {COLUMN_TEXT, "Corpus"},       {COLUMN_CODE, "Pattern"},
        {COLUMN_MEASURE, "Base"}, {COLUMN_MEASURE, "New"},       {COLUMN_NUMBER, "Change"},
        {COLUMN_NUMBER, "Pairs"}, {COLUMN_NUMBER, "Adjusted p"}, {COLUMN_TEXT, "Finding"}};
    const session *work = self->passes.of[gate_metrics[measure].pass];
    arena *memory = &work->space->memory;
    table out = {.owner = memory, .title = gate_metrics[measure].title};
    for (size_t index = 0; index < COUNT_OF(columns); index++) {
        table_add_column(&out, columns[index].type, columns[index].heading);
    }
    judgement *sorted = arena_copy(memory, self->judgements[measure], self->cell_count, sizeof *sorted);
    qsort(sorted, self->cell_count, sizeof *sorted, compare_judgements);
    ratio_summary changes = {0};
    for (const judgement *next = sorted; next < sorted + self->cell_count; next++) {
        add_row(&out, next);
        if (next->pairs) {
            ratio_summary_add(&changes, 1 + next->change);
        }
    }
    table_add_note(
        &out,
        text_format(memory,
                    "Suite %s, in %s. The threshold is %g%%. The geometric mean of the changes is %+.1f%%.",
                    work->plan.name, gate_metrics[measure].unit, self->thresholds[measure],
                    100 * (geometric_mean(&changes) - 1)));
    table_add_note(&out, method_note(memory, work->lanes->setting.instructions));
    return out;
}

static void write_finding(arena *owner, FILE *stream, const judgement *found) {
    const run_key key = trial_key(&found->cells[NEW_LANE]->trial);
    const char *word = describe(owner, found);
    fputs("- ", stream);
    write_markdown(stream, text_format(owner, "%s on %s ", key.route, key.corpus));
    write_markdown_code(stream, search_of(owner, found));
    fputs(": ", stream);
    write_markdown(stream, found->pairs ? text_format(owner, "%+.1f%% %s, %s", 100 * found->change,
                                                      gate_metrics[found->measure].noun,
                                                      *word ? word : "within its threshold")
                                        : word);
    fputc('\n', stream);
}

// A cell that a build cannot run is named once. Where nothing was found, the largest changes of the steadiest
// metric stand in.
static void write_findings(const gate *self, FILE *stream) {
    arena *memory = &self->any->space->memory;
    judgement *all = NULL;
    size_t count = 0, findings = 0;
    for (size_t index = 0; index < self->cell_count; index++) {
        bool is_named = false;
        for (gate_metric measure = 0; measure < GATE_METRIC_END; measure++) {
            const judgement *next = self->judgements[measure] ? &self->judgements[measure][index] : NULL;
            if (next && (next->pairs || !is_named) &&
                (next->finding != FINDING_NONE || measure == GATE_INSTRUCTIONS ||
                 !self->judgements[GATE_INSTRUCTIONS])) {
                *APPEND(memory, all, count) = *next;
                findings += next->finding != FINDING_NONE;
                is_named |= !next->pairs;
            }
        }
    }
    if (count) {
        qsort(all, count, sizeof *all, compare_judgements);
    }
    for (size_t index = 0;
         index < count && index < (findings ? findings : LARGEST_CHANGES) && index < MOST_FINDINGS; index++) {
        write_finding(memory, stream, &all[index]);
    }
    if (findings > MOST_FINDINGS) {
        fprintf(stream, "- The tables have %zu more.\n", findings - MOST_FINDINGS);
    }
}

static const char *headline(const gate *self, const string_list *nouns) {
    arena *memory = &self->any->space->memory;
    size_t regressed = 0, alike = 0, skipped = 0;
    for (size_t index = 0; index < self->cell_count; index++) {
        regressed += gate_finds(self, index, FINDING_SLOWER) || gate_finds(self, index, FINDING_BROKEN);
        alike += gate_finds(self, index, FINDING_BOTH_FAIL);
        skipped += gate_finds(self, index, FINDING_SKIPPED);
    }
    return regressed ? text_format(memory, "Regression in %zu of %zu cells", regressed, self->cell_count)
           : alike
               ? text_format(memory, "Both builds fail alike in %zu of %zu cells", alike, self->cell_count)
               : text_format(memory, "No regression in %zu cells%s%s", self->cell_count - skipped,
                             nouns->count > 1 ? ", in " : "",
                             nouns->count > 1
                                 ? string_list_join(memory, nouns, nouns->count > 2 ? ", " : " or in ")
                                 : "");
}

static void write_builds(const gate *self, FILE *stream) {
    for (size_t side = 0; side < GATE_LANES; side++) {
        const lane *way = &self->any->lanes[side];
        const char *commit = json_text_or(json_object_get(way->rows.machine, "build"), "commit", "unknown");
        fputs(side == BASE_LANE ? "\nThe base is " : ", and the new build is ", stream);
        write_markdown_code(stream, text_equal(commit, "unknown")
                                        ? path_tail(&self->any->space->memory, way->setting.czgrep, 3)
                                        : commit);
    }
    fputs(".\n", stream);
    const session *timed = self->passes.of[PASS_TIME];
    if (timed && load_warning(&timed->space->memory, timed->lanes->rows.machine)) {
        fputs("\nWhile the builds were timed, the machine was busy, so a slowdown in time alone may have "
              "been missed.\n",
              stream);
    }
    if (self->passes.shortfall) {
        fputc('\n', stream);
        write_markdown(stream, self->passes.shortfall);
        fputc('\n', stream);
    }
}

void gate_write_summary(FILE *stream, const gate *self) {
    string_list nouns = {0};
    for (gate_metric measure = 0; measure < GATE_METRIC_END; measure++) {
        if (self->judgements[measure]) {
            string_list_add(&self->any->space->memory, &nouns, gate_metrics[measure].noun);
        }
    }
    const bool is_folded = nouns.count > 1;
    if (is_folded) {
        fprintf(stream, "## %s\n\n", headline(self, &nouns));
        write_findings(self, stream);
        write_builds(self, stream);
        fputs("\n<details><summary>Every cell</summary>\n\n", stream);
    }
    for (gate_metric measure = 0; measure < GATE_METRIC_END; measure++) {
        if (self->judgements[measure]) {
            table out = tabulate(self, measure);
            out.title = is_folded ? out.title : headline(self, &nouns);
            table_write_markdown(stream, &out);
            fputs(is_folded ? "\n" : "", stream);
        }
    }
    if (is_folded) {
        fputs("</details>\n", stream);
    } else {
        write_builds(self, stream);
    }
}

static void add_entry(arena *owner, const judgement *found, bool is_first, json_t *entries) {
    const run_key key = trial_key(&found->cells[NEW_LANE]->trial);
    const metric_row *measure = &gate_metrics[found->measure];
    const summary *figures = &found->figures[NEW_LANE];
    json_array_append_new(
        entries,
        json_pack(
            "{s:s s:s s:f s:s s:s}", "name",
            text_format(owner, "%s / %s / %s%s%s", key.route, key.corpus, key.pattern_id,
                        is_first ? "" : " / ", is_first ? "" : measure->name),
            "unit", measure->unit, "value", figures->mean, "range",
            text_format(owner, "± %.*f", measure->decimals, summary_deviation(figures)), "extra",
            text_format(owner, "%zu runs; %+.1f%% against the base", found->pairs, 100 * found->change)));
}

bool gate_write_json(const gate *self, const char *path, cz_error *error) {
    workspace *space = self->any->space;
    json_t *entries = workspace_keep(space, json_array());
    bool is_first = true;
    for (gate_metric measure = 0; measure < GATE_METRIC_END; measure++) {
        for (size_t index = 0; self->judgements[measure] && index < self->cell_count; index++) {
            if (self->judgements[measure][index].pairs) {
                add_entry(&space->memory, &self->judgements[measure][index], is_first, entries);
            }
        }
        is_first &= !self->judgements[measure];
    }
    return json_save(&space->memory, entries, path, error);
}
