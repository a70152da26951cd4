#include <math.h>

#include "harness/commands/commands.h"
#include "harness/commands/run_options.h"
#include "harness/compare/comparison.h"
#include "harness/compare/history.h"
#include "harness/report/publish.h"
#include "harness/track/review.h"

typedef bool run_set_writer(workspace *space, const string_list *directories, const char *out,
                            cz_error *error);

// Returns the directory, or NULL.
static const char *choose_out(arena *owner, const char *command, const run_options *options,
                              cz_error *error) {
    const char *out = options->out ? options->out : directory_for_results(owner, command);
    return !file_exists(text_format(owner, "%s/machine.json", out)) ||
                   error_set(error, ERROR_USAGE,
                             "%s holds a run, whose report would be overwritten; give another --out", out)
               ? out
               : NULL;
}

static verdict write_about_runs(workspace *space, const char *command, const run_options *options,
                                size_t fewest, run_set_writer *writer, cz_error *error) {
    const char *out = choose_out(&space->memory, command, options, error);
    const bool ok =
        out &&
        (options->operands.count >= fewest ||
         error_set(error, ERROR_USAGE, "%s takes %zu or more results directories", command, fewest)) &&
        writer(space, &options->operands, out, error);
    return ok ? VERDICT_GOOD : VERDICT_ERROR;
}

static verdict review_ledger(workspace *space, const run_options *options, cz_error *error) {
    static const double DEFAULT_DRIFT = 2;
    const char *out = choose_out(&space->memory, "history", options, error);
    ledger source;
    document page;
    if (!out ||
        !(!options->operands.count ||
          error_set(error, ERROR_USAGE, "history takes a ledger or results directories, not both")) ||
        !ledger_load(space, options->ledger, false, &source, error) ||
        !(source.count ||
          error_set(error, ERROR_USAGE, "%s has no record; `czbench record` adds one", options->ledger))) {
        return VERDICT_ERROR;
    }
    const bool holds =
        review_build(space, &source, isnan(options->drift) ? DEFAULT_DRIFT : options->drift, &page);
    // These two are there only if they have a row, so an earlier history's would mislead.
    static const char *const stale[] = {"steps.csv", "steps.md", "steps.tex",
                                        "drift.csv", "drift.md", "drift.tex"};
    for (size_t index = 0; index < COUNT_OF(stale); index++) {
        remove(text_format(&space->memory, "%s/tables/%s", out, stale[index]));
    }
    return !document_publish(space, &page, out, error) ? VERDICT_ERROR
           : holds                                     ? VERDICT_GOOD
                                                       : VERDICT_FAILED;
}

verdict command_compare(workspace *space, int argc, char **argv, cz_error *error) {
    run_options options;
    return run_options_parse(&space->memory, FOR_DIRECTORIES, argc, argv, &options, error)
               ? write_about_runs(space, argv[0], &options, 2, comparison_write, error)
               : VERDICT_ERROR;
}

verdict command_history(workspace *space, int argc, char **argv, cz_error *error) {
    run_options options;
    if (!run_options_parse(&space->memory, FOR_HISTORY, argc, argv, &options, error) ||
        !(options.ledger || isnan(options.drift) ||
          error_set(error, ERROR_USAGE, "--drift needs --ledger"))) {
        return VERDICT_ERROR;
    }
    return options.ledger ? review_ledger(space, &options, error)
                          : write_about_runs(space, argv[0], &options, 1, history_write, error);
}
