#include "harness/commands/commands.h"
#include "harness/compare/comparison.h"
#include "harness/measure/deciding.h"
#include "harness/measure/rehearsal.h"
#include "harness/measure/session.h"
#include "harness/report/report.h"

static bool check_options(run_options *options, cz_error *error) {
    if (options->operands.count != 1) {
        return error_set(error, ERROR_USAGE, "run takes one suite; see `czbench list suites`");
    }
    if (options->deciding_seconds && (options->compares_isas || options->shard.count)) {
        return error_set(error, ERROR_USAGE, "--decide needs a whole run with one kernel set");
    }
    options->suite = options->operands.items[0];
    return !options->resume || options->out ||
           error_set(error, ERROR_USAGE, "--resume needs the --out of the run");
}

static void add_lanes(session *work, const char *directory) {
    const run_options *options = work->options;
    if (!options->isas.count) {
        session_add_lane(work, directory, options->czgrep, NULL);
    }
    for (size_t index = 0; index < options->isas.count; index++) {
        const char *isa = options->isas.items[index];
        session_add_lane(work,
                         options->compares_isas ? text_format(&work->space->memory, "%s/%s", directory, isa)
                                                : directory,
                         options->czgrep, isa);
    }
}

static bool check_unused(const run_options *options, const char *directory, cz_error *error) {
    if (options->resume || options->dry_run || directory_is_unused(directory, error)) {
        return true;
    }
    if (error->kind == ERROR_USAGE) {
        error_set(error, ERROR_USAGE,
                  "exists and is not empty; give another --out, or --resume to go on with its run");
    }
    return error_blame(error, directory);
}

static bool measure(session *work, cz_error *error) {
    const bool opened = session_open_journals(work, error);
    if (opened) {
        fprintf(stderr, "Measuring %zu cells of %s\n", work->lanes[0].cells.count * work->lane_count,
                work->plan.name);
    }
    return session_end(work,
                       opened && rehearsal_warm(work->lanes, error) &&
                           run_lanes(work->lanes, work->lane_count, error) &&
                           (!work->options->deciding_seconds ||
                            deciding_run(work->lanes, work->options->deciding_seconds, error)),
                       error);
}

// Returns whether czgrep failed in any cell.
static bool print_tally(const session *work, uint64_t started_ns) {
    size_t runs = 0, cells_by_status[STATUS_END] = {0};
    bool failed = false;
    for (const lane *way = work->lanes; way < work->lanes + work->lane_count; way++) {
        for (const scheduled_cell *next = way->cells.cells; next < way->cells.cells + way->cells.count;
             next++) {
            runs += next->finished;
            cells_by_status[cell_status(next)]++;
            failed |= cell_has_failed(next);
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
    printf("%s.\n", runs ? "" : " none");
    return failed;
}

static bool write_reports(const session *work, const char *directory, cz_error *error) {
    string_list directories = {0};
    for (size_t index = 0; index < work->lane_count; index++) {
        string_list_add(&work->space->memory, &directories, work->lanes[index].directory);
        if (work->options->report && !report_write(work->space, work->lanes[index].directory, error)) {
            return false;
        }
    }
    return !work->options->compares_isas || comparison_write(work->space, &directories, directory, error);
}

verdict command_run(workspace *space, int argc, char **argv, cz_error *error) {
    run_options options;
    session work;
    if (!run_options_parse(&space->memory, FOR_RUN, argc, argv, &options, error) ||
        !check_options(&options, error) || !session_begin(space, &options, &work, error)) {
        return VERDICT_ERROR;
    }
    const char *directory = options.out ? options.out : directory_for_results(&space->memory, work.plan.name);
    add_lanes(&work, directory);
    if (!check_unused(&options, directory, error) || !session_schedule(&work, error)) {
        return VERDICT_ERROR;
    }
    if (options.dry_run) {
        return rehearsal_estimate(work.lanes, work.lane_count, error) ? VERDICT_GOOD : VERDICT_ERROR;
    }
    if (plan_has_kind(&work.plan, KIND_PROFILE)) {
        counters_explain(stderr, &work.counters);
    }
    const uint64_t started_ns = monotonic_ns();
    if (!measure(&work, error)) {
        return VERDICT_ERROR;
    }
    const bool failed = print_tally(&work, started_ns);
    printf("Results: %s\n", directory);
    return !write_reports(&work, directory, error) ? VERDICT_ERROR : failed ? VERDICT_FAILED : VERDICT_GOOD;
}
