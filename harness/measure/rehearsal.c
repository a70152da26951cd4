#include "harness/measure/rehearsal.h"

#include <inttypes.h>

typedef struct {
    size_t cells, runs;
    double seconds;
} forecast;

static bool rehearse(const lane *way, const scheduled_cell *planned, sample *result, cz_error *error) {
    stage_totals stages;
    return trial_run(&way->setting, &planned->trial, &way->setting.space->memory, result, &stages, error);
}

static double bytes_of(const scheduled_cell *planned) {
    return planned->trial.corpus ? (double)planned->trial.corpus->bytes : 1;
}

static bool add_route(const lane *way, const route *wanted, cell_kind kind, forecast *total,
                      cz_error *error) {
    const scheduled_cell **own = NULL;
    size_t count = 0;
    double bytes = 0;
    for (const scheduled_cell *planned = way->cells.cells;
         planned < END_OF(way->cells.cells, way->cells.count); planned++) {
        const bool is_twin = planned->trial.task.kind == KIND_TWIN;
        if (planned->trial.task.route == wanted && cell_kind_phase(planned->trial.task.kind) == kind) {
            bytes += planned->runs * bytes_of(planned);
            total->runs += is_twin ? 0 : planned->runs;
            if (!is_twin) {
                *APPEND(&way->setting.space->memory, own, count) = planned;
            }
        }
    }
    total->cells += count;
    // A route may serve only some patterns, and a refusal says nothing about its speed.
    sample result = {.status = STATUS_UNSUPPORTED};
    for (size_t tried = 0; tried < count && result.status == STATUS_UNSUPPORTED; tried++) {
        const scheduled_cell *pilot = own[(count / 2 + tried) % count];
        if (!rehearse(way, pilot, &result, error)) {
            return false;
        }
        total->seconds +=
            result.status == STATUS_OK ? (double)result.cost.wall_ns / 1e9 * bytes / bytes_of(pilot) : 0;
    }
    return true;
}

bool rehearsal_estimate(const lane *lanes, size_t count, cz_error *error) {
    const plan *suite = lanes[0].setting.plan;
    forecast all = {0};
    printf("%-36s %7s %7s %9s\n", "route", "cells", "runs", "seconds");
    for (size_t index = 0; index < suite->route_count; index++) {
        forecast own = {0};
        for (size_t step = 0; step < count * KIND_TWIN; step++) {
            if (!add_route(&lanes[step / KIND_TWIN], suite->routes[index], (cell_kind)(step % KIND_TWIN),
                           &own, error)) {
                return false;
            }
        }
        printf("%-36s %7zu %7zu %9.1f\n", suite->routes[index]->name, own.cells, own.runs, own.seconds);
        all = (forecast){all.cells + own.cells, all.runs + own.runs, all.seconds + own.seconds};
    }
    const uint64_t seconds = (uint64_t)all.seconds + 1;
    printf("%zu cells and %zu runs would take about %" PRIu64 ":%02" PRIu64 ". No results were written.\n",
           all.cells, all.runs, seconds / 60, seconds % 60);
    return true;
}

bool rehearsal_warm(const lane *way, cz_error *error) {
    string_list inputs = {0};
    for (const scheduled_cell *planned = way->cells.cells;
         planned < END_OF(way->cells.cells, way->cells.count); planned++) {
        if (planned->finished && planned->finished < planned->runs &&
            string_list_find(&inputs, planned->trial.input) == inputs.count) {
            string_list_add(&way->setting.space->memory, &inputs, planned->trial.input);
            sample unused;
            if (!rehearse(way, planned, &unused, error)) {
                return false;
            }
        }
    }
    return true;
}
