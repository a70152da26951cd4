#include "harness/report/report.h"
#include "harness/commands/commands.h"

verdict command_report(workspace *space, int argc, char **argv, cz_error *error) {
    const bool ok = argc == 2 ? report_write(space, argv[1], error)
                              : error_set(error, ERROR_USAGE, "report takes one results directory");
    return ok ? VERDICT_GOOD : VERDICT_ERROR;
}
