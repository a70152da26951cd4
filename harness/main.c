// czbench: measures, checks answers, and writes tables and plots.
#include <errno.h>

#include "harness/commands.h"

static const char usage[] =
    "Usage: czbench run SUITE [OPTION...]   measure, and write a results directory\n"
    "       czbench report DIR              write DIR/report.md, DIR/tables/ and DIR/plots/\n"
    "       czbench list [WHAT]             show the suites, corpora, routes or patterns\n"
    "       czbench decode FILE.Z           follow every LZW chain: the bound DW-decode of suite lzgrep\n"
    "\n"
    "SUITE is a name from `czbench list suites`, or the path of a suite file.\n"
    "Options of run; those marked * may be repeated:\n"
    "  --corpus NAME|PATH[:SIZE] * in place of the suite's corpora; SIZE, such as 10MB, takes a prefix\n"
    "  --regexset NAME|PATH      * in place of the suite's regex sets\n"
    "  --route NAME              * only these routes; wildcards work\n"
    "  --pattern ID|TEXT         * only these patterns; wildcards work on ids\n"
    "  --kind KIND               * only process, compile or profile cells\n"
    "  --runs N                    runs of a cell, of which the first is dropped\n"
    "  --timeout SECONDS           limit of one run\n"
    "  --isa NAME                  force czgrep's kernels: scalar, avx2 or avx512\n"
    "  --czgrep PATH               the program to time; default: the one beside czbench\n"
    "  --out DIR                   a new or empty directory; default: results/SUITE-DATE-TIME\n"
    "  --report                    go on to write the report\n"
    "\n"
    "Exit status: 0 on success, 1 if czgrep gave a wrong count or broke down, 2 on any other error.\n"
    "\n"
    "Example: czbench run thesis-ascii --corpus gcide:10MB --route 'lz4grep*' --pattern title --report\n";

static verdict dispatch(workspace *space, int argc, char **argv, cz_error *error) {
    static const struct {
        const char *name;
        verdict (*run)(workspace *space, int argc, char **argv, cz_error *error);
    } commands[] = {
        {"run", command_run}, {"report", command_report}, {"list", command_list}, {"decode", command_decode}};
    for (size_t index = 0; index < COUNT_OF(commands); index++) {
        if (text_equal(commands[index].name, argv[0])) {
            return workspace_open(space, error) ? commands[index].run(space, argc, argv, error)
                                                : VERDICT_ERROR;
        }
    }
    error_set(error, ERROR_USAGE, "no command is named '%s'; see `czbench --help`", argv[0]);
    return VERDICT_ERROR;
}

int main(int argc, char **argv) {
    if (argc < 2) {
        fputs(usage, stderr);
        return VERDICT_ERROR;
    }
    for (int index = 1; index < argc && index <= 2; index++) {
        if (text_equal(argv[index], "--help") || text_equal(argv[index], "-h")) {
            fputs(usage, stdout);
            return VERDICT_GOOD;
        }
    }
    workspace space = {0};
    cz_error error;
    verdict outcome = dispatch(&space, argc - 1, argv + 1, &error);
    if (fflush(stdout) != 0 && outcome != VERDICT_ERROR) {
        error_system(&error, errno, "standard output");
        outcome = VERDICT_ERROR;
    }
    if (outcome == VERDICT_ERROR) {
        error_print(stderr, "czbench", &error);
    }
    workspace_close(&space);
    return (int)outcome;
}
