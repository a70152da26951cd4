#include <math.h>

#include "harness/commands/commands.h"
#include "harness/commands/run_options.h"
#include "harness/compare/bencher.h"
#include "harness/compare/gate.h"

// --threshold is for time, or for the one metric that was chosen.
static void set_thresholds(const run_options *options, metric_set metrics, gate *self) {
    for (gate_metric measure = 0; measure < GATE_METRIC_END; measure++) {
        const bool is_alone = metrics == 1U << measure, is_time = gate_metrics[measure].pass == PASS_TIME;
        const bool is_instructions = measure == GATE_INSTRUCTIONS;
        self->thresholds[measure] =
            is_instructions && !isnan(options->instruction_threshold) ? options->instruction_threshold
            : (is_alone || is_time) && !isnan(options->threshold)
                ? options->threshold
                : gate_metrics[is_instructions && is_alone ? GATE_WALL : measure].percent;
    }
}

static bool save_summary(const gate *self, const char *directory, cz_error *error) {
    arena *memory = &self->any->space->memory;
    draft file;
    if (!draft_open(memory, text_format(memory, "%s/summary.md", directory), &file, error)) {
        return false;
    }
    gate_write_summary(file.stream, self);
    return draft_close(&file, true, error);
}

static bool has_compared(const gate *self) {
    bool compared = false;
    for (size_t index = 0; index < self->cell_count; index++) {
        compared |= !gate_finds(self, index, FINDING_SKIPPED);
    }
    return compared;
}

verdict command_ab(workspace *space, int argc, char **argv, cz_error *error) {
    arena *memory = &space->memory;
    run_options options;
    if (!run_options_parse(memory, FOR_AB, argc, argv, &options, error) ||
        !(options.operands.count == GATE_LANES ||
          error_set(error, ERROR_USAGE, "ab takes two programs: the base czgrep and the new one"))) {
        return VERDICT_ERROR;
    }
    const pass_request request = {.base = {options.operands.items[BASE_LANE], options.base_commit},
                                  .changed = {options.operands.items[NEW_LANE], options.commit},
                                  .isa = options.isas.count ? options.isas.items[0] : NULL,
                                  .metrics = options.metrics ? options.metrics : 1U << GATE_WALL,
                                  .directory =
                                      options.out ? options.out : directory_for_results(memory, "ab")};
    gate self = {0};
    set_thresholds(&options, request.metrics, &self);
    if (!passes_prepare(space, &options.request, &request, &self.passes, error) || !gate_run(&self, error)) {
        return VERDICT_ERROR;
    }
    fprintf(stderr, "Results: %s\n", request.directory);
    if (!has_compared(&self) && !gate_has_failed(&self)) {
        error_set(error, ERROR_USAGE, "no cell could be compared; see %s/samples.csv",
                  self.any->lanes[BASE_LANE].directory);
        return VERDICT_ERROR;
    }
    gate_write_summary(stdout, &self);
    if (!save_summary(&self, request.directory, error) ||
        (options.json && !gate_write_json(&self, options.json, error)) ||
        (options.bencher && !bencher_write(space, &self.passes, options.bencher, error))) {
        return VERDICT_ERROR;
    }
    fprintf(stderr, "Summary: %s/summary.md\n", request.directory);
    return gate_has_failed(&self) ? VERDICT_FAILED : VERDICT_GOOD;
}
