#include "harness/paper/paper.h"
#include "harness/commands/commands.h"
#include "harness/commands/run_options.h"

verdict command_paper(workspace *space, int argc, char **argv, cz_error *error) {
    run_options options;
    const bool ok =
        run_options_parse(&space->memory, FOR_DIRECTORIES, argc, argv, &options, error) &&
        (options.operands.count == 1 ||
         error_set(error, ERROR_USAGE, "paper takes the one directory that holds the suites' runs")) &&
        paper_write(space, options.operands.items[0],
                    options.out ? options.out : directory_for_results(&space->memory, "latex"), error);
    return ok ? VERDICT_GOOD : VERDICT_ERROR;
}
