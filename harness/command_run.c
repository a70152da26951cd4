#include <dirent.h>
#include <errno.h>
#include <time.h>
#include <unistd.h>

#include "harness/commands.h"
#include "harness/measure/library_run.h"
#include "harness/measure/machine.h"
#include "harness/measure/runner.h"
#include "harness/measure/scope.h"
#include "harness/report/report.h"
#include "harness/run_options.h"
#include "harness/support/json.h"

typedef struct {
    corpus *items;
    size_t count;
    string_list notes; // for the reader of the report
} corpus_list;

static const char *default_directory(arena *owner, const char *suite) {
    const time_t now = time(NULL);
    struct tm parts;
    char stamp[32];
    strftime(stamp, sizeof stamp, "%Y%m%d-%H%M%S", gmtime_r(&now, &parts));
    const char *first = text_format(owner, "results/%s-%s", suite, stamp), *path = first;
    for (uint32_t number = 2; file_exists(path); number++) {
        path = text_format(owner, "%s-%u", first, number);
    }
    return path;
}

static bool check_unused(const char *path, cz_error *error) {
    DIR *directory = opendir(path);
    if (!directory) {
        return errno == ENOENT || error_file(error, path);
    }
    bool empty = true;
    for (const struct dirent *file; empty && (file = readdir(directory));) {
        empty = text_equal(file->d_name, ".") || text_equal(file->d_name, "..");
    }
    closedir(directory);
    if (!empty) {
        error_set(error, ERROR_USAGE, "exists and is not empty; remove it, or give another --out");
    }
    return empty || error_blame(error, path);
}

// Finds the mistakes that would otherwise show only after minutes of measuring.
static bool check_plan(const bench *setting, cz_error *error) {
    const plan *suite = setting->plan;
    arena *memory = &setting->space->memory;
    for (size_t index = 0; index < suite->task_count; index++) {
        const task *work = &suite->tasks[index];
        search_options options;
        if (work->kind != KIND_PROCESS) {
            if (!library_options(memory, work->route, &suite->options, &options, error)) {
                return false;
            }
        } else if (template_uses(&work->route->argv, "{czgrep}") && access(setting->czgrep, X_OK) != 0) {
            return error_file(error, setting->czgrep);
        }
    }
    return report_check_tables(memory, suite->tables, error);
}

static bool obtain_all(workspace *space, const string_list *requests, corpus_list *corpora, bool *unavailable,
                       cz_error *error) {
    corpora->items = arena_new(&space->memory, requests->count, sizeof *corpora->items);
    corpora->count = requests->count;
    string_list names = {0};
    for (size_t index = 0; index < requests->count; index++) {
        corpus *next = &corpora->items[index];
        if (!corpus_obtain(space, requests->items[index], next, unavailable, error)) {
            return false;
        }
        if (string_list_find(&names, next->name) < names.count) {
            return error_set(error, ERROR_USAGE, "two corpora are named '%s'", next->name);
        }
        string_list_add(&space->memory, &names, next->name);
    }
    return requests->count || error_set(error, ERROR_USAGE, "this suite names no corpus; give --corpus");
}

static bool has_task_without_pattern(const plan *suite) {
    bool found = false;
    for (size_t index = 0; index < suite->task_count; index++) {
        found = found || !suite->tasks[index].pattern;
    }
    return found;
}

static bool obtain_own(workspace *space, const plan *suite, corpus_list *corpora, bool *unavailable,
                       cz_error *error) {
    const size_t searched = suite->corpora.count;
    const size_t count = searched + (has_task_without_pattern(suite) ? suite->unsearched_corpora.count : 0);
    string_list requests = {0};
    for (size_t index = 0; index < count; index++) {
        string_list_add(&space->memory, &requests,
                        index < searched ? suite->corpora.items[index]
                                         : suite->unsearched_corpora.items[index - searched]);
    }
    if (!obtain_all(space, &requests, corpora, unavailable, error)) {
        return false;
    }
    for (size_t index = searched; index < count; index++) {
        corpora->items[index].unsearched = true;
        json_object_set_new(corpora->items[index].record, "unsearched", json_true());
    }
    return true;
}

// Only a suite's own corpora give way to generated ones. One that the user named must be had.
static bool obtain_corpora(workspace *space, const run_options *options, const plan *suite,
                           corpus_list *corpora, cz_error *error) {
    const bool named = options->corpora.count > 0;
    bool unavailable = false;
    if (named ? obtain_all(space, &options->corpora, corpora, &unavailable, error)
              : obtain_own(space, suite, corpora, &unavailable, error)) {
        return true;
    }
    if (named || !unavailable || !suite->fallback_corpora.count) {
        return false;
    }
    const char *note =
        "The real corpora could not be fetched, so this run uses GENERATED corpora. Its figures "
        "are not comparable with those of a run on real text.";
    fprintf(stderr, "Cannot fetch %s: %s\nNote: %s\n", error->file, error->message, note);
    string_list_add(&space->memory, &corpora->notes, note);
    return obtain_all(space, &suite->fallback_corpora, corpora, &unavailable, error);
}

static bool shape_corpora(workspace *space, const plan *suite, corpus_list *corpora, cz_error *error) {
    for (size_t index = 0; suite->shortest_line && index < corpora->count; index++) {
        if (!corpus_join_lines(space, suite->shortest_line, &corpora->items[index], error)) {
            return false;
        }
    }
    return scope_add_slices(space, suite, &corpora->items, &corpora->count, error);
}

static void print_tally(const run_tally *tally, const char *directory) {
    printf("%zu runs in %.0f s. Cells:", tally->runs, tally->seconds);
    const char *separator = " ";
    for (run_status status = 0; status < STATUS_END; status++) {
        if (tally->cells_by_status[status]) {
            printf("%s%zu %s", separator, tally->cells_by_status[status], run_status_name(status));
            separator = ", ";
        }
    }
    printf(".\nResults: %s\n", directory);
}

static bool measure(const bench *setting, const corpus_list *corpora, const char *directory, run_tally *tally,
                    cz_error *error) {
    arena *memory = &setting->space->memory;
    schedule cells;
    if (!schedule_make(setting, corpora->items, corpora->count, &cells, error) ||
        !check_unused(directory, error) || !make_directories(memory, directory, error)) {
        return false;
    }
    // Saved first, so that an interrupted run can still be reported.
    json_t *machine = machine_describe(setting, corpora->items, corpora->count, &corpora->notes);
    const char *path = text_format(memory, "%s/machine.json", directory);
    fprintf(stderr, "Measuring %zu cells of %s\n", cells.count, setting->plan->name);
    if (!json_save(memory, machine, path, error) || !run_schedule(setting, &cells, directory, tally, error)) {
        return false;
    }
    machine_stamp(machine, "finished");
    return json_save(memory, machine, path, error);
}

verdict command_run(workspace *space, int argc, char **argv, cz_error *error) {
    arena *memory = &space->memory;
    run_options options;
    plan suite;
    if (!run_options_parse(memory, argc, argv, &options, error) ||
        !plan_load(space, options.suite, &options.choices, &suite, error)) {
        return VERDICT_ERROR;
    }
    const char *directory = options.out ? options.out : default_directory(memory, suite.name);
    const char *czgrep = options.czgrep ? options.czgrep : text_format(memory, "%s/czgrep", space->programs);
    // With a slash in it, the name is not looked up in PATH.
    bench setting = {space, &suite,
                     .czgrep = text_format(memory, "%s%s", *czgrep == '/' ? "" : "./", czgrep)};
    corpus_list corpora = {0};
    if (options.czgrep) {
        string_list_add(
            memory, &corpora.notes,
            "--czgrep chose the program that was timed. The commit, the class counts, and the compile "
            "and profile cells are those of czbench's own build.");
    }
    run_tally tally;
    if (!check_unused(directory, error) || !check_plan(&setting, error) ||
        !counters_choose(&setting.counters, error) ||
        !obtain_corpora(space, &options, &suite, &corpora, error) ||
        !shape_corpora(space, &suite, &corpora, error) ||
        !measure(&setting, &corpora, directory, &tally, error)) {
        return VERDICT_ERROR;
    }
    print_tally(&tally, directory);
    if (options.report && !report_write(space, directory, error)) {
        return VERDICT_ERROR;
    }
    return tally.failures ? VERDICT_FAILED : VERDICT_GOOD;
}
