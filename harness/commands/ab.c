#include "harness/commands/commands.h"
#include "harness/commands/run_options.h"
#include "harness/compare/gate.h"

static bool check_options(arena *owner, run_options *options, cz_error *error) {
    options->request.suite = options->request.suite ? options->request.suite : "ci";
    options->request.choices.czgrep_only = true;
    string_list_add(owner, &options->request.choices.kinds, cell_kind_name(KIND_PROCESS));
    return (options->operands.count == GATE_LANES ||
            error_set(error, ERROR_USAGE, "ab takes two programs: the base czgrep and the new one")) &&
           (!options->compares_isas || error_set(error, ERROR_USAGE, "ab takes one kernel set"));
}

// A suite's own numbers of runs may be too few to show a suspect.
static bool prepare_lanes(session *work, gate_metric measure, cz_error *error) {
    instruction_counter counter = {COUNT_NOTHING, NULL};
    if ((measure == GATE_INSTRUCTIONS && !instructions_choose(&work->space->memory, &counter, error)) ||
        !session_schedule(work, error)) {
        return false;
    }
    for (lane *way = work->lanes; way < END_OF(work->lanes, GATE_LANES); way++) {
        way->setting.instructions = counter;
        for (size_t index = 0; index < way->cells.count; index++) {
            way->cells.cells[index].runs = counter.source == COUNT_NOTHING ? work->plan.runs : 1;
        }
    }
    return true;
}

static bool prepare_pass(workspace *space, const run_options *options, const char *directory, gate_pass *self,
                         cz_error *error) {
    if (!session_begin(space, &options->request, &self->work, error)) {
        return false;
    }
    for (size_t side = 0; side < GATE_LANES; side++) {
        session_add_lane(&self->work,
                         text_format(&space->memory, "%s/%s", directory, side == BASE_LANE ? "base" : "new"),
                         options->operands.items[side], options->isas.count ? options->isas.items[0] : NULL);
    }
    return directory_is_unused(directory, error) && prepare_lanes(&self->work, self->rules.metric, error) &&
           (!self->work.refused_patterns.count ||
            error_set(error, ERROR_USAGE, "the oracle cannot count pattern %s; see why with `czbench run`",
                      self->work.refused_patterns.items[0]));
}

static bool has_failed(const gate_pass *pass) {
    bool failed = false;
    for (size_t index = 0; pass->all && index < pass->work.lanes[0].cells.count; index++) {
        failed |= finding_fails(pass->all[index].finding);
    }
    return failed;
}

static bool run_pass(gate_pass *self, bool is_decided, cz_error *error) {
    self->all = session_open_journals(&self->work, error)
                    ? gate_run(&self->work, &self->rules, is_decided, error)
                    : NULL;
    return session_end(&self->work, self->all != NULL, error) && self->all;
}

static bool save_summary(const gate_pass *passes, size_t count, const char *directory, cz_error *error) {
    arena *memory = &passes->work.space->memory;
    draft file;
    if (!draft_open(memory, text_format(memory, "%s/summary.md", directory), &file, error)) {
        return false;
    }
    gate_write_summary(file.stream, passes, count);
    return draft_close(&file, true, error);
}

static verdict conclude(const gate_pass *passes, size_t count, const char *directory, const char *json,
                        cz_error *error) {
    bool failed = false;
    for (const gate_pass *pass = passes; pass < passes + count; pass++) {
        failed |= has_failed(pass);
        bool compared = false;
        for (size_t index = 0; index < pass->work.lanes[0].cells.count; index++) {
            compared |= pass->all[index].pairs > 0;
        }
        if (!failed && !compared) {
            error_set(error, ERROR_USAGE, "no cell could be compared; see %s/samples.csv",
                      pass->work.lanes[BASE_LANE].directory);
            return VERDICT_ERROR;
        }
    }
    gate_write_summary(stdout, passes, count);

    if (!save_summary(passes, count, directory, error) ||
        (json && !gate_write_json(passes, count, json, error))) {
        return VERDICT_ERROR;
    }
    fprintf(stderr, "Summary: %s/summary.md\n", directory);
    return failed ? VERDICT_FAILED : VERDICT_GOOD;
}

verdict command_ab(workspace *space, int argc, char **argv, cz_error *error) {
    arena *memory = &space->memory;
    run_options options;
    if (!run_options_parse(memory, FOR_AB, argc, argv, &options, error) ||
        !check_options(memory, &options, error)) {
        return VERDICT_ERROR;
    }
    const char *directory = options.out ? options.out : directory_for_results(memory, "ab");
    gate_pass passes[] = {{.rules = options.gate},
                          {.rules = {GATE_INSTRUCTIONS, options.instruction_threshold}}};
    const size_t count = options.counts_too ? 2 : 1;
    if (!prepare_pass(space, &options, directory, &passes[0], error) ||
        (options.counts_too &&
         !(prepare_pass(space, &options, text_format(memory, "%s/instructions", directory), &passes[1],
                        error) &&
           run_pass(&passes[1], false, error))) ||
        !run_pass(&passes[0], has_failed(&passes[1]), error)) {
        return VERDICT_ERROR;
    }
    fprintf(stderr, "Results: %s\n", directory);
    return conclude(passes, count, directory, options.json, error);
}
