#include "harness/commands/commands.h"
#include "harness/commands/run_options.h"
#include "harness/commands/settling.h"
#include "harness/compare/comparison.h"
#include "harness/measure/rehearsal.h"
#include "harness/measure/session.h"
#include "harness/paper/deciding.h"
#include "harness/report/publish.h"
#include "harness/report/report.h"
#include "harness/results/troubles.h"
#include "harness/support/json.h"

// Roughly what gnuplot takes for the three images of a figure.
static const double SECONDS_A_PLOT = 0.6;

typedef struct {
    session_request request;
    session work;
    const char *directory;
} suite_run;

typedef struct {
    workspace *space;
    const run_options *options;
    const char *directory;
    suite_run *suites;
    size_t count;
} whole_run;

static bool check_options(arena *owner, run_options *options, cz_error *error) {
    if (!options->operands.count && options->request.corpora.count) {
        string_list_add(owner, &options->operands, "own");
        options->report = true;
    }
    if (!options->operands.count) {
        return error_set(
            error, ERROR_USAGE,
            "run takes one suite or more, or --corpus with a file of yours; see `czbench list suites`");
    }
    options->request.has_controls = true;
    if (options->request.deciding_seconds && (options->compares_isas || options->request.shard.count)) {
        return error_set(error, ERROR_USAGE, "--decide needs a whole run with one kernel set");
    }
    return !options->request.resume || options->out ||
           error_set(error, ERROR_USAGE, "--resume needs the --out of the run");
}

static void add_lanes(const run_options *options, session *work, const char *directory) {
    if (!options->isas.count) {
        session_add_lane(work, directory, (contestant){options->czgrep, options->commit}, NULL);
    }
    for (size_t index = 0; index < options->isas.count; index++) {
        const char *isa = options->isas.items[index];
        session_add_lane(work,
                         options->compares_isas ? text_format(&work->space->memory, "%s/%s", directory, isa)
                                                : directory,
                         (contestant){options->czgrep, options->commit}, isa);
    }
}

static bool check_unused(const run_options *options, const char *directory, cz_error *error) {
    if (options->request.resume || options->request.dry_run || directory_is_unused(directory, error)) {
        return true;
    }
    if (error->kind == ERROR_USAGE) {
        error_set(error, ERROR_USAGE,
                  "exists and is not empty; give another --out, or --resume to go on with its run");
    }
    return error_blame(error, directory);
}

// With --table, a suite that has none of those tables is passed over.
static bool load_suites(whole_run *self, cz_error *error) {
    const string_list *names = &self->options->operands, *wanted = &self->options->request.choices.tables;
    string_list found = {0};
    for (size_t index = 0; index < names->count; index++) {
        suite_run *next = &self->suites[self->count];
        next->request = self->options->request;
        next->request.suite = names->items[index];
        if (!session_begin(self->space, &next->request, &next->work, error) ||
            !report_check_tables(&self->space->memory, next->work.plan.tables, error)) {
            return false;
        }
        string_list_add_all(&self->space->memory, &found, &next->work.plan.tables_found);
        self->count += next->work.plan.task_count > 0;
    }
    for (size_t index = 0; index < wanted->count; index++) {
        if (!string_list_has(&found, wanted->items[index])) {
            return error_set(error, ERROR_USAGE,
                             "no table or figure of %s is named '%s'; see `czbench list tables`",
                             string_list_join(&self->space->memory, names, " or "), wanted->items[index]);
        }
    }
    return true;
}

// Several suites each get a directory of their name.
static bool place_suites(whole_run *self, cz_error *error) {
    arena *memory = &self->space->memory;
    const bool alone = self->options->operands.count == 1;
    string_list names = {0};
    for (suite_run *next = self->suites; next < END_OF(self->suites, self->count); next++) {
        const char *name = next->work.plan.name;
        if (string_list_has(&names, name)) {
            return error_set(error, ERROR_USAGE, "two suites are named '%s'", name);
        }
        string_list_add(memory, &names, name);
        if (!self->directory) {
            self->directory = directory_for_results(memory, alone ? name : "suites");
        }
        const char *folder = text_is_name(next->request.suite) ? next->request.suite : name;
        next->directory = alone ? self->directory : text_format(memory, "%s/%s", self->directory, folder);
        add_lanes(self->options, &next->work, next->directory);
        if (!check_unused(self->options, next->directory, error)) {
            return false;
        }
    }
    return true;
}

static bool prepare(whole_run *self, cz_error *error) {
    bool ok = load_suites(self, error) && place_suites(self, error);
    for (suite_run *next = self->suites; ok && next < END_OF(self->suites, self->count); next++) {
        ok = session_schedule(&next->work, error) &&
             (!self->options->request.dry_run ||
              rehearsal_estimate(next->work.lanes, next->work.lane_count, error));
    }
    return ok;
}

static double seconds_after_measuring(const whole_run *self) {
    double seconds = 0;
    for (const suite_run *next = self->suites; next < END_OF(self->suites, self->count); next++) {
        const json_t *tables = next->work.plan.tables;
        size_t plots = 1;
        for (size_t index = 0; index < json_array_size(tables); index++) {
            plots += json_text_or(json_array_get(tables, index), "plot", NULL) != NULL;
        }
        seconds += self->options->request.deciding_seconds +
                   (self->options->report ? SECONDS_A_PLOT * (double)(plots * next->work.lane_count) : 0);
    }
    return seconds;
}

static size_t cells_in(const lane *way) {
    size_t count = 0;
    for (size_t index = 0; index < way->cells.count; index++) {
        count += !cell_kind_is_control(way->cells.cells[index].trial.task.kind);
    }
    return count;
}

static bool measure(whole_run *self, cz_error *error) {
    lane_set *sets = arena_new(&self->space->memory, self->count, sizeof *sets);
    bool ok = true, explained = false;
    for (size_t index = 0; ok && index < self->count; index++) {
        session *work = &self->suites[index].work;
        sets[index] = (lane_set){work->lanes, work->lane_count};
        ok = session_open_journals(work, error) && rehearsal_warm(work->lanes, error);
        if (ok && !explained && plan_has_kind(&work->plan, KIND_PROFILE)) {
            counters_explain(stderr, &work->counters);
            explained = true;
        }
        if (ok) {
            fprintf(stderr, "Measuring %zu cells of %s\n", cells_in(work->lanes) * work->lane_count,
                    work->plan.name);
        }
    }
    ok = ok && run_lane_sets(sets, self->count, seconds_after_measuring(self), error);
    const uint32_t deciding_seconds = self->options->request.deciding_seconds;
    for (suite_run *next = self->suites; next < END_OF(self->suites, self->count); next++) {
        ok = session_end(&next->work,
                         ok && settling_run(&next->work, error) &&
                             (!deciding_seconds || deciding_run(next->work.lanes, deciding_seconds, error)),
                         error);
    }
    return ok;
}

static void print_tally(const whole_run *self, uint64_t started_ns) {
    size_t runs = 0, cells_by_status[STATUS_END] = {0};
    for (const suite_run *suite = self->suites; suite < END_OF(self->suites, self->count); suite++) {
        for (const lane *way = suite->work.lanes; way < END_OF(suite->work.lanes, suite->work.lane_count);
             way++) {
            for (const scheduled_cell *next = way->cells.cells;
                 next < END_OF(way->cells.cells, way->cells.count); next++) {
                if (!cell_kind_is_control(next->trial.task.kind)) {
                    runs += next->finished;
                    cells_by_status[cell_status(next)]++;
                }
            }
        }
    }
    printf("%zu runs in %.0f s. Cells:", runs, (double)(monotonic_ns() - started_ns) / 1e9);
    const char *separator = " ";
    for (run_status status = 0; status < STATUS_END; status++) {
        if (cells_by_status[status]) {
            printf("%s%zu %s", separator, cells_by_status[status], run_status_name(status));
            separator = ", ";
        }
    }
    printf("%s.\nResults: %s\n", runs ? "" : " none", self->directory);
}

typedef struct {
    bool blames_czgrep;
    const char *shortfall; // what was asked for and is not there; NULL if nothing
} findings;

static void add_findings(arena *owner, const session *work, const results *data, findings *found) {
    for (size_t index = 0; index < data->cell_count; index++) {
        found->blames_czgrep |= cell_blames_czgrep(&data->cells[index]);
    }
    const char *shortfall = work->refused_patterns.count
                                ? text_format(owner, "no cell of pattern %s was measured",
                                              string_list_join(owner, &work->refused_patterns, ", "))
                                : troubles_shortfall(owner, data);
    found->shortfall = found->shortfall ? found->shortfall : shortfall;
}

// `part` becomes the suite's report, or with several kernel sets their comparison.
static bool report_suite(const run_options *options, const suite_run *suite, page_part *part, findings *found,
                         cz_error *error) {
    const session *work = &suite->work;
    workspace *space = work->space;
    string_list directories = {0};
    for (const lane *way = work->lanes; way < END_OF(work->lanes, work->lane_count); way++) {
        string_list_add(&space->memory, &directories, way->directory);
        if (!report_build_part(space, way->directory, part, error) ||
            (options->report && !publish_files(space, part, error))) {
            return false;
        }
        add_findings(&space->memory, work, part->report.data, found);
    }
    part->directory = suite->directory;
    return !options->compares_isas ||
           (comparison_build_part(space, &directories, part, error) && publish_files(space, part, error));
}

static verdict conclude(const whole_run *self, cz_error *error) {
    page_part *parts = arena_new(&self->space->memory, self->count, sizeof *parts);
    findings found = {0};
    for (size_t index = 0; index < self->count; index++) {
        if (!report_suite(self->options, &self->suites[index], &parts[index], &found, error)) {
            return VERDICT_ERROR;
        }
    }
    const bool published = self->options->report || self->options->compares_isas;
    if (!publish_answers(self->space, parts, self->count, published ? self->directory : NULL, error)) {
        return VERDICT_ERROR;
    }
    if (found.shortfall && !found.blames_czgrep) {
        error_set(error, ERROR_USAGE, "the run is incomplete: %s", found.shortfall);
        return VERDICT_ERROR;
    }
    return found.blames_czgrep ? VERDICT_FAILED : VERDICT_GOOD;
}

verdict command_run(workspace *space, int argc, char **argv, cz_error *error) {
    run_options options;
    if (!run_options_parse(&space->memory, FOR_RUN, argc, argv, &options, error) ||
        !check_options(&space->memory, &options, error)) {
        return VERDICT_ERROR;
    }
    whole_run self = {space, &options, options.out,
                      arena_new(&space->memory, options.operands.count, sizeof *self.suites), 0};
    if (!prepare(&self, error)) {
        return VERDICT_ERROR;
    }
    if (options.request.dry_run) {
        return VERDICT_GOOD;
    }
    const uint64_t started_ns = monotonic_ns();
    if (!measure(&self, error)) {
        return VERDICT_ERROR;
    }
    print_tally(&self, started_ns);
    return conclude(&self, error);
}
