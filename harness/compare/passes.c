#include "harness/compare/passes.h"

#include <math.h>

#include "harness/measure/tracer.h"
#include "harness/support/inference.h"

// Threads change a count of resources from run to run. Instructions take long to count, and hardly vary.
enum { RESOURCE_RUNS = 3, INSTRUCTION_RUNS = 1 };

static metric_set metrics_of(pass_kind pass) {
    metric_set set = 0;
    for (gate_metric one = 0; one < GATE_METRIC_END; one++) {
        set |= (metric_set)(gate_metrics[one].pass == pass) << one;
    }
    return set;
}

// A sandbox may forbid ptrace. The other metrics still serve then.
static bool check_tracer(arena *owner, pass_set *self, cz_error *error) {
    process_outcome outcome;
    if (!(self->metrics & metrics_of(PASS_RESOURCES)) ||
        tracer_run(&(process_request){.argv = (const char *const[]){"true", NULL}, .timeout_seconds = 10},
                   &outcome, error)) {
        return true;
    }
    self->metrics &= ~metrics_of(PASS_RESOURCES);
    self->shortfall = text_format(owner, "Peak memory, page faults and system calls were not measured: %s.",
                                  error->message);
    return self->metrics != 0;
}

// The last pass has the directory itself, and each other one a folder in it.
static bool prepare(workspace *space, const session_request *cells, const pass_request *request,
                    pass_kind pass, bool is_last, session *work, cz_error *error) {
    static const char *const folders[PASS_END] = {"/resources", "/instructions"};
    arena *memory = &space->memory;
    const char *directory = text_format(memory, "%s%s", request->directory, is_last ? "" : folders[pass]);
    instruction_counter counter = {pass == PASS_RESOURCES ? COUNT_WITH_TRACER : COUNT_NOTHING, NULL};
    if (!session_begin(space, cells, work, error) ||
        (pass == PASS_INSTRUCTIONS && !instructions_choose(memory, &counter, error))) {
        return false;
    }
    if (pass == PASS_TIME || !request->only_times_base) {
        session_add_lane(work, text_format(memory, "%s/base", directory), request->base, request->isa);
    }
    session_add_lane(work, text_format(memory, "%s/new", directory), request->changed, request->isa);
    if (!session_schedule(work, error)) {
        return false;
    }
    // A suite's own numbers of runs may be too few to show a suspect.
    const uint32_t runs[PASS_END] = {RESOURCE_RUNS, INSTRUCTION_RUNS, work->plan.runs};
    for (lane *way = work->lanes; way < END_OF(work->lanes, work->lane_count); way++) {
        way->setting.instructions = counter;
        for (size_t index = 0; index < way->cells.count; index++) {
            way->cells.cells[index].runs = runs[pass];
        }
    }
    return !work->refused_patterns.count ||
           error_set(error, ERROR_USAGE, "the oracle cannot count pattern %s; see why with `czbench run`",
                     work->refused_patterns.items[0]);
}

bool passes_prepare(workspace *space, const session_request *cells, const pass_request *request,
                    pass_set *self, cz_error *error) {
    *self = (pass_set){.metrics = request->metrics};
    bool ok = directory_is_unused(request->directory, error) && check_tracer(&space->memory, self, error),
         is_last = true;
    for (pass_kind pass = PASS_END; ok && pass-- > 0;) {
        if (self->metrics & metrics_of(pass)) {
            self->of[pass] = arena_new(&space->memory, 1, sizeof(session));
            ok = prepare(space, cells, request, pass, is_last, self->of[pass], error);
            is_last = false;
        }
    }
    return ok;
}

void pass_add_runs(session *work, size_t index, uint32_t runs) {
    bool is_sound = true;
    for (size_t place = 0; place < work->lane_count; place++) {
        is_sound &= cell_status(&work->lanes[place].cells.cells[index]) == STATUS_OK;
    }
    for (size_t place = 0; is_sound && place < work->lane_count; place++) {
        scheduled_cell *own = &work->lanes[place].cells.cells[index];
        own->runs = own->runs > own->finished + runs ? own->runs : own->finished + runs;
    }
}

figure_list pass_figures(arena *owner, const scheduled_cell *source, gate_metric measure) {
    figure_list list = {arena_new(owner, source->finished + 1, sizeof *list.values), 0};
    for (uint32_t run = gate_metrics[measure].pass == PASS_TIME;
         cell_status(source) == STATUS_OK && run < source->finished; run++) {
        list.values[list.count++] = metric_figure(&source->samples[run], measure);
    }
    return list;
}

figure_list pass_log_ratios(arena *owner, const session *work, size_t index, gate_metric measure) {
    const figure_list base = pass_figures(owner, &work->lanes->cells.cells[index], measure);
    const figure_list changed = pass_figures(owner, &new_lane(work)->cells.cells[index], measure);
    figure_list ratios = {changed.values, 0};
    for (size_t run = 0; run < base.count && run < changed.count && ratios.count < MOST_RANKED_VALUES;
         run++) {
        if (base.values[run] > 0 && changed.values[run] > 0) {
            ratios.values[ratios.count++] = log(changed.values[run] / base.values[run]);
        }
    }
    return ratios;
}

figure_span figure_span_of(arena *owner, figure_list figures) {
    if (!figures.count) {
        return (figure_span){0};
    }
    double *sorted = arena_copy(owner, figures.values, figures.count, sizeof *sorted);
    const double middle = median(sorted, figures.count);
    return (figure_span){sorted[0], middle, sorted[figures.count - 1]};
}
