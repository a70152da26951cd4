#include "harness/commands/commands.h"
#include "harness/compare/gate.h"

static bool check_options(arena *owner, run_options *options, cz_error *error) {
    options->suite = options->suite ? options->suite : "ci";
    options->choices.czgrep_only = true;
    string_list_add(owner, &options->choices.kinds, cell_kind_name(KIND_PROCESS));
    return (options->operands.count == GATE_LANES ||
            error_set(error, ERROR_USAGE, "ab takes two programs: the base czgrep and the new one")) &&
           (!options->compares_isas || error_set(error, ERROR_USAGE, "ab takes one kernel set"));
}

// A suite's own numbers of runs may be too few to show a suspect.
static bool prepare_lanes(session *work, cz_error *error) {
    instruction_counter counter = COUNT_NOTHING;
    if ((work->options->metric == GATE_INSTRUCTIONS && !instructions_choose(&counter, error)) ||
        !session_schedule(work, error)) {
        return false;
    }
    for (lane *way = work->lanes; way < work->lanes + GATE_LANES; way++) {
        way->setting.instructions = counter;
        for (size_t index = 0; index < way->cells.count; index++) {
            way->cells.cells[index].runs = counter == COUNT_NOTHING ? work->plan.runs : 1;
        }
    }
    return true;
}

static verdict conclude(const session *work, const judgement *all, cz_error *error) {
    bool failed = false, compared = false;
    for (size_t index = 0; index < work->lanes[0].cells.count; index++) {
        failed |= finding_fails(all[index].finding);
        compared |= all[index].pairs > 0;
    }
    if (!failed && !compared) {
        error_set(error, ERROR_USAGE, "no cell could be compared; see %s/samples.csv",
                  work->lanes[BASE_LANE].directory);
        return VERDICT_ERROR;
    }
    gate_write_summary(stdout, work, all);
    if (work->options->json && !gate_write_json(work, all, work->options->json, error)) {
        return VERDICT_ERROR;
    }
    return failed ? VERDICT_FAILED : VERDICT_GOOD;
}

verdict command_ab(workspace *space, int argc, char **argv, cz_error *error) {
    arena *memory = &space->memory;
    run_options options;
    session work;
    if (!run_options_parse(memory, FOR_AB, argc, argv, &options, error) ||
        !check_options(memory, &options, error) || !session_begin(space, &options, &work, error)) {
        return VERDICT_ERROR;
    }
    const char *directory = options.out ? options.out : directory_for_results(memory, "ab");
    for (size_t side = 0; side < GATE_LANES; side++) {
        session_add_lane(&work, text_format(memory, "%s/%s", directory, side == BASE_LANE ? "base" : "new"),
                         options.operands.items[side], options.isas.count ? options.isas.items[0] : NULL);
    }
    if (!directory_is_unused(directory, error) || !prepare_lanes(&work, error)) {
        return VERDICT_ERROR;
    }
    const judgement *all = session_open_journals(&work, error) ? gate_run(&work, error) : NULL;
    if (!session_end(&work, all != NULL, error) || !all) {
        return VERDICT_ERROR;
    }
    fprintf(stderr, "Results: %s\n", directory);
    return conclude(&work, all, error);
}
