#include "harness/measure/rehearsal.h"

#include <inttypes.h>

typedef struct {
    size_t cells, runs;
    double seconds;
} forecast;

static bool rehearse(const lane *way, const scheduled_cell *cell, sample *result, cz_error *error) {
    stage_totals stages;
    return trial_run(&way->setting, &cell->trial, &way->setting.space->memory, result, &stages, error);
}

static double bytes_of(const scheduled_cell *cell) {
    return cell->trial.corpus ? (double)cell->trial.corpus->bytes : 1;
}

static bool add_route(const lane *way, const route *wanted, cell_kind kind, forecast *total,
                      cz_error *error) {
    const scheduled_cell **own = NULL;
    size_t count = 0;
    double bytes = 0;
    for (const scheduled_cell *cell = way->cells.cells; cell < END_OF(way->cells.cells, way->cells.count);
         cell++) {
        if (cell->trial.task.route == wanted && cell->trial.task.kind == kind) {
            *APPEND(&way->setting.space->memory, own, count) = cell;
            total->runs += cell->runs;
            bytes += cell->runs * bytes_of(cell);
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
        for (size_t step = 0; step < count * KIND_END; step++) {
            if (!add_route(&lanes[step / KIND_END], suite->routes[index], (cell_kind)(step % KIND_END), &own,
                           error)) {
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
    for (const scheduled_cell *cell = way->cells.cells; cell < END_OF(way->cells.cells, way->cells.count);
         cell++) {
        if (cell->finished && cell->finished < cell->runs &&
            string_list_find(&inputs, cell->trial.input) == inputs.count) {
            string_list_add(&way->setting.space->memory, &inputs, cell->trial.input);
            sample unused;
            if (!rehearse(way, cell, &unused, error)) {
                return false;
            }
        }
    }
    return true;
}
