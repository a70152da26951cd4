#include "harness/measure/runner.h"

#include "harness/measure/progress.h"

typedef struct {
    lane *lanes;
    size_t lane_count;
    progress progress;
} runner;

// A cell that has run is expected to take as long again; any other, as long a byte as those have.
static void show_progress(runner *self) {
    const schedule *cells = &self->lanes[0].cells;
    double known_ns = 0, known_bytes = 0, left_ns = 0, unknown_bytes = 0;
    size_t done = 0, total = 0;
    for (const scheduled_cell *cell = cells->cells; cell < cells->cells + cells->count; cell++) {
        const double bytes = cell->trial.corpus ? (double)cell->trial.corpus->bytes : 0;
        const double runs_left = cell->runs - cell->finished;
        done += cell->finished;
        total += cell->runs;
        if (cell->finished) {
            known_ns += (double)cell->last_ns;
            known_bytes += bytes;
            left_ns += runs_left * (double)cell->last_ns;
        } else {
            unknown_bytes += runs_left * bytes;
        }
    }
    left_ns += known_bytes > 0 ? unknown_bytes * known_ns / known_bytes : 0;
    const size_t lanes = self->lane_count;
    progress_show(&self->progress, lanes * done, lanes * total, (double)lanes * left_ns / 1e9);
}

bool cell_has_failed(const scheduled_cell *cell) {
    const run_status status = cell_status(cell);
    return status != STATUS_OK && status != STATUS_UNSUPPORTED && !cell->trial.task.route->peer;
}

static bool run_once(runner *self, const lane *way, scheduled_cell *cell, cz_error *error) {
    arena scratch = {0};
    sample result;
    stage_totals stages;
    bool ok = trial_run(&way->setting, &cell->trial, &scratch, &result, &stages, error);
    if (ok) {
        result.key.run = cell->finished;
        // A run whose instructions are counted is no timing.
        result.warmup =
            (result.key.run == 0 && cell->runs > 1) || way->setting.instructions.source != COUNT_NOTHING;
        cell_record(&way->setting.space->memory, cell, &result);
        ok = journal_write(&way->rows, &result, &way->setting.counters, &stages, error);
    }
    if (ok && cell_has_failed(cell)) {
        progress_clear(&self->progress);
        fprintf(stderr, "FAILED (%s): route %s, pattern %s, corpus %s%s%s: %s\n",
                run_status_name(result.status), result.key.route,
                *result.key.pattern_id ? result.key.pattern_id : "none",
                *result.key.corpus ? result.key.corpus : "empty", self->lane_count > 1 ? ", in " : "",
                self->lane_count > 1 ? way->directory : "", result.detail);
    }
    arena_free(&scratch);
    if (progress_is_due(&self->progress)) {
        show_progress(self);
    }
    return ok;
}

// Each round runs every cell of the kind once, so a slow spell of the machine falls on all cells alike.
// Rounds alternate in direction and lanes take turns to go first, so that nothing always follows the same
// run.
static bool run_rounds(runner *self, cell_kind kind, cz_error *error) {
    const size_t count = self->lanes[0].cells.count;
    bool wanted = true;
    for (uint32_t round = 0; wanted; round++) {
        wanted = false;
        for (size_t step = 0; step < count * self->lane_count; step++) {
            const size_t place = step / self->lane_count;
            const lane *way = &self->lanes[(step + round) % self->lane_count];
            scheduled_cell *cell = &way->cells.cells[round % 2 ? count - 1 - place : place];
            if (cell->trial.task.kind != kind || round >= cell->runs) {
                continue;
            }
            wanted = true;
            if (cell->finished == round && !run_once(self, way, cell, error)) {
                return false;
            }
        }
    }
    return true;
}

bool run_lanes(lane *lanes, size_t count, cz_error *error) {
    runner self = {lanes, count, progress_begin("Measuring")};
    bool ok = true;
    for (cell_kind kind = 0; ok && kind < KIND_END; kind++) {
        ok = run_rounds(&self, kind, error);
    }
    progress_clear(&self.progress);
    return ok;
}
