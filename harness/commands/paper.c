#include "harness/paper/paper.h"
#include "harness/commands/commands.h"
#include "harness/commands/run_options.h"

verdict command_paper(workspace *space, int argc, char **argv, cz_error *error) {
    run_options options;
    if (!run_options_parse(&space->memory, FOR_DIRECTORIES, argc, argv, &options, error)) {
        return VERDICT_ERROR;
    }
    const char *const *directories = options.operands.items;
    size_t reversed = 0;
    const bool ok =
        options.operands.count == 1
            ? paper_write(space, directories[0],
                          options.out ? options.out : directory_for_results(&space->memory, "latex"), error)
        : options.operands.count == 2 && !options.out
            ? paper_compare(space, directories[0], directories[1], &reversed, error)
            : error_set(error, ERROR_USAGE,
                        "paper takes the one directory that holds the suites' runs, or without --out two to "
                        "compare");
    return !ok ? VERDICT_ERROR : reversed ? VERDICT_FAILED : VERDICT_GOOD;
}
