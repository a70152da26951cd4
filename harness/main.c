// czbench: measures, checks answers, and writes tables and plots.
#include <errno.h>
#include <stdlib.h>

#include "core/base/interruption.h"
#include "harness/commands/commands.h"

static const char usage[] =
    "Usage: czbench run --corpus PATH [OPTION...]   measure czgrep and its rivals on your own files\n"
    "       czbench run SUITE... [OPTION...]  measure suites, and write a results directory\n"
    "       czbench report DIR                write DIR/report.html, report.md, tables/ and plots/\n"
    "       czbench compare DIR DIR...        put runs side by side, with confidence intervals\n"
    "       czbench history DIR...            plot a series of runs\n"
    "       czbench record PROGRAM --commit ID --ledger FILE\n"
    "                                         measure one build, and add it to a ledger\n"
    "       czbench history --ledger FILE     name the commit of each step, and fail on drift\n"
    "       czbench merge DIR...              join the shards of a run\n"
    "       czbench ab BASE NEW [OPTION...]   test whether czgrep NEW is slower than BASE, or answers "
    "otherwise\n"
    "       czbench paper DIR                 write the reproduction report's LaTeX from the runs in DIR\n"
    "       czbench paper DIR DIR             show the verdicts that differ between two such directories\n"
    "       czbench hunt [OPTION...]          draw commands, and find those on which ripgrep is faster\n"
    "       czbench list [WHAT]               show the suites, corpora, routes, patterns or tables\n"
    "       czbench decode [OPTION...] FILE   decode .Z, LZ4 or gzip without searching, as a bound; it "
    "takes\n"
    "                                         --no-verify, for LZ4 --liblz4, and for .Z --text or --chains\n"
    "       czbench encode FORMAT FILE        write lz4-java, lz4-hadoop or lz4-firefox, for the gate\n"
    "\n"
    "SUITE is a name from `czbench list suites`, or the path of a suite file.\n"
    "Every command that makes a directory takes:\n"
    "  --out DIR                   default: results/NAME-DATE-TIME\n"
    "Options of run, ab and record; those marked * may be repeated:\n"
    "  --corpus NAME|PATH[:SIZE] * in place of the suite's corpora: any file that czgrep reads, or a "
    "directory;\n"
    "                              SIZE, such as 10M, takes a prefix\n"
    "  --regexset NAME|PATH      * in place of the suite's patterns: a list, one on each line, or a JSON "
    "set\n"
    "  --route NAME              * only these routes; wildcards work\n"
    "  --engine NAME             * only the routes that run this engine of czgrep\n"
    "  --pattern ID|TEXT         * only these patterns, which may be new; wildcards work on ids\n"
    "  --runs N                    runs of a cell, of which the first is dropped\n"
    "  --timeout SECONDS           limit of one run\n"
    "  --cpus LIST                 pin everything to these CPUs, as in 2 or 0,4-7\n"
    "  --isa NAME                  force czgrep's kernels: scalar, avx2 or avx512\n"
    "  --commit ID                 the commit of the program that is measured; for ab, of NEW\n"
    "Options of run:\n"
    "  --tool NAME=COMMAND       * add a program: a shell pipeline that prints a count. It gets {pattern}, "
    "and "
    "the\n"
    "                              corpus as one of {given}, {plain}, {lz4}, {gzip}, {zstd}, {xz}, {bzip2}, "
    "...\n"
    "  --baseline ROUTE            the answer sets every other route against this one\n"
    "  --table NAME              * only the cells that this table or figure needs; wildcards work\n"
    "  --quick                     only the main routes of the thesis's suites, on short prefixes\n"
    "  --isa NAME,NAME...|all      measure several kernel sets, and compare them\n"
    "  --kind KIND               * only process, compile or profile cells\n"
    "  --czgrep PATH               the program to time; default: the one beside czbench\n"
    "  --shard I/N                 only part I of N\n"
    "  --resume                    go on with the same command's run in --out, if there is one\n"
    "  --dry-run                   prepare the inputs, try each route once, and estimate the time\n"
    "  --no-extras                 only the cells that the reproduction report needs\n"
    "  --decide SECONDS            spend this long on further runs for the papers' undecided claims\n"
    "  --report                    go on to write the report; the default without a SUITE\n"
    "Options of ab and record:\n"
    "  --suite SUITE               default: ci\n"
    "  --tool NAME=COMMAND       * measure only this command, in which {program} is each build\n"
    "  --metric NAME,NAME...       wall, cpu, instructions, memory, faults or syscalls; both is wall and\n"
    "                              instructions, and all is all but cpu. Default: wall, or for record all\n"
    "  --bencher FILE              write the new build's figures in Bencher's format\n"
    "Options of ab:\n"
    "  --base-commit ID            the commit of BASE\n"
    "  --threshold PERCENT         the slowdown that is tolerated; default: 5\n"
    "  --instruction-threshold PERCENT\n"
    "                              with several metrics, the same for instructions; default: 1\n"
    "  --json FILE                 write NEW's figures for github-action-benchmark\n"
    "Options of record:\n"
    "  --anchor PROGRAM            a fixed build; time is kept as a ratio to it\n"
    "  --accept                    later builds are held to this one\n"
    "Options of hunt, which also takes --corpus, --czgrep and --timeout:\n"
    "  --commands N                how many are drawn; default: 2000\n"
    "  --seed N                    default: 1\n"
    "  --threshold PERCENT         how much slower than ripgrep czgrep may be; default: 25\n"
    "  --shrink N                  how many of the worst are made simpler; default: 10\n"
    "Option of history --ledger:\n"
    "  --drift PERCENT             how far the last build may be above the accepted one; default: 2\n"
    "\n"
    "Exit status: 0 on success; 1 if czgrep gave a wrong count, broke down, regressed, drifted or lost a "
    "hunt; 2 on any "
    "other "
    "error.\n"
    "\n"
    "Examples:\n"
    "  czbench run --corpus app.log.gz --regexset patterns.txt --tool 'pipe=lz4 -dc {lz4} | grep -cE -e "
    "{pattern}'\n"
    "  czbench run thesis-ascii --corpus gcide:10MB --route lz4grep --route pipe-bitstream --report\n";

static verdict dispatch(workspace *space, int argc, char **argv, cz_error *error) {
    static const struct {
        const char *name;
        verdict (*run)(workspace *space, int argc, char **argv, cz_error *error);
    } commands[] = {{"run", command_run},         {"report", command_report}, {"compare", command_compare},
                    {"history", command_history}, {"merge", command_merge},   {"ab", command_ab},
                    {"paper", command_paper},     {"list", command_list},     {"decode", command_decode},
                    {"encode", command_encode},   {"record", command_record}, {"hunt", command_hunt}};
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
    interruption_prepare(
        text_equal(argv[1], "run")
            ? "\nczbench: interrupted; finished samples are kept, and --resume goes on from them\n"
            : "\nczbench: interrupted\n");
    json_set_alloc_funcs(memory_new_uncleared, free);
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
