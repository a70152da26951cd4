#include "harness/commands/commands.h"
#include "harness/commands/run_options.h"
#include "harness/compare/comparison.h"
#include "harness/compare/history.h"

typedef bool run_set_writer(workspace *space, const string_list *directories, const char *out,
                            cz_error *error);

static verdict write_about_runs(workspace *space, int argc, char **argv, size_t fewest,
                                run_set_writer *writer, cz_error *error) {
    run_options options;
    if (!run_options_parse(&space->memory, FOR_DIRECTORIES, argc, argv, &options, error)) {
        return VERDICT_ERROR;
    }
    const char *out = options.out ? options.out : directory_for_results(&space->memory, argv[0]);
    const bool ok =
        (options.operands.count >= fewest ||
         error_set(error, ERROR_USAGE, "%s takes %zu or more results directories", argv[0], fewest)) &&
        (!file_exists(text_format(&space->memory, "%s/machine.json", out)) ||
         error_set(error, ERROR_USAGE,
                   "%s holds a run, whose report would be overwritten; give another --out", out)) &&
        writer(space, &options.operands, out, error);
    return ok ? VERDICT_GOOD : VERDICT_ERROR;
}

verdict command_compare(workspace *space, int argc, char **argv, cz_error *error) {
    return write_about_runs(space, argc, argv, 2, comparison_write, error);
}

verdict command_history(workspace *space, int argc, char **argv, cz_error *error) {
    return write_about_runs(space, argc, argv, 1, history_write, error);
}
