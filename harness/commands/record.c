#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/commands/commands.h"
#include "harness/commands/run_options.h"
#include "harness/compare/bencher.h"
#include "harness/track/git.h"
#include "harness/track/ledger.h"
#include "harness/track/recording.h"

static const metric_set TIMES = 1U << GATE_WALL | 1U << GATE_CPU;

static bool check_options(run_options *options, cz_error *error) {
    if (options->operands.count != 1 || !options->commit || !options->ledger) {
        return error_set(error, ERROR_USAGE, "record takes one program, with --commit ID and --ledger FILE");
    }
    if (!options->metrics && !metric_set_parse("all", &options->metrics, error)) {
        return false;
    }
    if (!options->anchor && options->metrics & TIMES) {
        options->metrics &= ~TIMES;
        if (!options->metrics) {
            return error_set(error, ERROR_USAGE,
                             "time is kept as a ratio to a fixed build; name one with --anchor PROGRAM");
        }
        fputs("Note: time is not recorded without --anchor PROGRAM, a fixed build to time beside this one\n",
              stderr);
    }
    return true;
}

// Finds out before the measuring whether the ledger is one, and can be written.
static bool check_ledger(workspace *space, const char *path, cz_error *error) {
    const char *slash = strrchr(path, '/');
    const char *directory = slash ? text_format(&space->memory, "%.*s/", (int)(slash - path), path) : ".";
    workspace scratch = {.documents = json_array()};
    ledger known;
    const bool ok = ledger_load(&scratch, path, true, &known, error);
    workspace_close(&scratch);
    return ok && make_directories(&space->memory, directory, error) &&
           (access(file_exists(path) ? path : directory, W_OK) == 0 || error_file(error, path));
}

static bool has_a_figure(const json_t *record) {
    const json_t *cells = json_object_get(record, "cells");
    bool found = false;
    for (size_t index = 0; index < json_array_size(cells); index++) {
        found |= !json_object_get(json_array_get(cells, index), "status");
    }
    return found;
}

static verdict record_build(workspace *space, const run_options *options, const char *directory,
                            cz_error *error) {
    arena *memory = &space->memory;
    const pass_request request = {.base = {options->anchor, NULL},
                                  .changed = {options->operands.items[0], options->commit},
                                  .only_times_base = true,
                                  .isa = options->isas.count ? options->isas.items[0] : NULL,
                                  .metrics = options->metrics,
                                  .directory = directory};
    pass_set passes;
    if (!passes_prepare(space, &options->request, &request, &passes, error) ||
        !recording_measure(&passes, error)) {
        return VERDICT_ERROR;
    }
    json_t *record = ledger_new_record(space);
    json_object_set_new(record, "commit", json_string(options->commit));
    git_describe_commit(memory, options->commit, record);
    json_object_set_new(record, "accepted", json_boolean(options->accept));
    const string_list failures = recording_describe(&passes, record);
    if (!failures.count && !has_a_figure(record)) {
        error_set(error, ERROR_USAGE, "the program declined every cell, so nothing was recorded");
        return VERDICT_ERROR;
    }
    if (!ledger_append(memory, options->ledger, record, error) ||
        !git_merge_by_union(memory, options->ledger, error) ||
        (options->bencher && !bencher_write(space, &passes, options->bencher, error))) {
        return VERDICT_ERROR;
    }
    if (passes.shortfall) {
        fprintf(stderr, "Note: %s\n", passes.shortfall);
    }
    for (size_t index = 0; index < failures.count; index++) {
        fprintf(stderr, "FAILED: %s\n", text_first_line(memory, failures.items[index]));
    }
    const size_t cells = json_array_size(json_object_get(record, "cells"));
    printf("Recorded %zu cell%s of %s%s in %s\n", cells, cells == 1 ? "" : "s", options->commit,
           options->accept ? ", as the accepted level," : "", options->ledger);
    return failures.count ? VERDICT_FAILED : VERDICT_GOOD;
}

// The samples are kept only with --out.
verdict command_record(workspace *space, int argc, char **argv, cz_error *error) {
    run_options options;
    char temporary[] = P_tmpdir "/czbench-XXXXXX";
    if (!run_options_parse(&space->memory, FOR_RECORD, argc, argv, &options, error) ||
        !check_options(&options, error) || !check_ledger(space, options.ledger, error) ||
        !(options.out || mkdtemp(temporary) ||
          error_system(error, errno, "cannot make a temporary directory"))) {
        return VERDICT_ERROR;
    }
    const verdict outcome = record_build(
        space, &options, options.out ? options.out : text_format(&space->memory, "%s", temporary), error);
    if (!options.out) {
        remove_directory(temporary);
    }
    return outcome;
}
