#include "harness/measure/runner.h"

#include <pthread.h>

#include "harness/measure/progress.h"

typedef struct {
    const lane_set *sets;
    size_t set_count;
    double seconds_after;
    double measured_ns; // the sum of the runs' own times
    progress progress;
} runner;

typedef struct {
    double known_ns, known_bytes, left_ns, unknown_bytes;
    size_t done, total;
} workload;

static void add_workload(const schedule *cells, workload *sum) {
    for (const scheduled_cell *cell = cells->cells; cell < END_OF(cells->cells, cells->count); cell++) {
        const double bytes = cell->trial.corpus ? (double)cell->trial.corpus->bytes : 0;
        const double runs_left = cell->runs - cell->finished;
        sum->done += cell->finished;
        sum->total += cell->runs;
        if (cell->finished) {
            sum->known_ns += (double)cell->last_ns;
            sum->known_bytes += bytes;
            sum->left_ns += runs_left * (double)cell->last_ns;
        } else {
            sum->unknown_bytes += runs_left * bytes;
        }
    }
}

// A cell that has run is expected to take as long again; any other, as long a byte as those have.
static void show_progress(runner *self) {
    workload sum = {0};
    for (const lane_set *set = self->sets; set < END_OF(self->sets, self->set_count); set++) {
        for (size_t index = 0; index < set->count; index++) {
            add_workload(&set->lanes[index].cells, &sum);
        }
    }
    const double left_ns =
        sum.left_ns + (sum.known_bytes > 0 ? sum.unknown_bytes * sum.known_ns / sum.known_bytes : 0);
    // This pace includes what happens between the runs.
    const double seconds_a_ns =
        self->measured_ns > 0 ? progress_seconds(&self->progress) / self->measured_ns : 1e-9;
    progress_show(&self->progress, sum.done, sum.total, left_ns * seconds_a_ns + self->seconds_after);
}

bool cell_has_failed(const scheduled_cell *cell) {
    const run_status status = cell_status(cell);
    return status != STATUS_OK && status != STATUS_UNSUPPORTED && !cell->trial.task.route->peer;
}

typedef struct {
    const lane *way;
    scheduled_cell *cell;
    arena scratch;
    sample result;
    stage_totals stages;
    cz_error error;
    bool ran;
} single_run;

static void *perform(void *context) {
    single_run *self = context;
    self->ran = trial_run(&self->way->setting, &self->cell->trial, &self->scratch, &self->result,
                          &self->stages, &self->error);
    return NULL;
}

static bool record(runner *self, single_run *run, cz_error *error) {
    const bench *setting = &run->way->setting;
    sample *result = &run->result;
    if (run->ran) {
        result->key.run = run->cell->finished;
        // A run whose instructions are counted is no timing.
        result->warmup =
            (result->key.run == 0 && run->cell->runs > 1) || setting->instructions.source != COUNT_NOTHING;
        cell_record(&setting->space->memory, run->cell, result);
        self->measured_ns += (double)result->cost.wall_ns;
    } else {
        *error = run->error;
    }
    const bool ok =
        run->ran && journal_write(&run->way->rows, result, &setting->counters, &run->stages, error);
    arena_free(&run->scratch);
    if (progress_is_due(&self->progress)) {
        show_progress(self);
    }
    return ok;
}

static bool is_due(const scheduled_cell *cell, uint32_t round) {
    return round < cell->runs && cell->finished == round;
}

// valgrind takes long to start, and its counts do not depend on what else runs.
static bool run_both_at_once(runner *self, const lane_set *set, size_t place, cz_error *error) {
    single_run first = {.way = &set->lanes[0], .cell = &set->lanes[0].cells.cells[place]};
    single_run second = {.way = &set->lanes[1], .cell = &set->lanes[1].cells.cells[place]};
    pthread_t helper;
    const bool helped = pthread_create(&helper, NULL, perform, &second) == 0;
    perform(&first);
    if (helped) {
        pthread_join(helper, NULL);
    } else {
        perform(&second);
    }
    const bool recorded = record(self, &first, error);
    return record(self, &second, error) && recorded;
}

// Lanes take turns to go first.
static bool run_place(runner *self, const lane_set *set, size_t place, uint32_t round, cz_error *error) {
    if (set->count == 2 && set->lanes->setting.instructions.source == COUNT_WITH_VALGRIND &&
        is_due(&set->lanes[0].cells.cells[place], round) &&
        is_due(&set->lanes[1].cells.cells[place], round)) {
        return run_both_at_once(self, set, place, error);
    }
    for (size_t turn = 0; turn < set->count; turn++) {
        const lane *way = &set->lanes[(turn + round) % set->count];
        single_run next = {.way = way, .cell = &way->cells.cells[place]};
        if (is_due(next.cell, round)) {
            perform(&next);
            if (!record(self, &next, error)) {
                return false;
            }
        }
    }
    return true;
}

// A round runs every cell of the kind once, so a slow spell of the machine falls on all cells alike. Rounds
// alternate in direction, so that nothing always follows the same run.
static bool run_round(runner *self, const lane_set *set, cell_kind kind, uint32_t round, bool *wanted,
                      cz_error *error) {
    const schedule *cells = &set->lanes->cells;
    for (size_t step = 0; step < cells->count; step++) {
        const size_t place = round % 2 ? cells->count - 1 - step : step;
        if (cells->cells[place].trial.task.kind != kind) {
            continue;
        }
        for (size_t index = 0; index < set->count; index++) {
            *wanted |= round < set->lanes[index].cells.cells[place].runs;
        }
        if (!run_place(self, set, place, round, error)) {
            return false;
        }
    }
    return true;
}

bool run_lane_sets(const lane_set *sets, size_t count, double seconds_after, cz_error *error) {
    runner self = {sets, count, seconds_after, 0, progress_begin("Measuring")};
    bool ok = true;
    for (cell_kind kind = 0; kind < KIND_END; kind++) {
        bool wanted = true;
        for (uint32_t round = 0; ok && wanted; round++) {
            wanted = false;
            for (size_t index = 0; ok && index < count; index++) {
                ok = run_round(&self, &sets[index], kind, round, &wanted, error);
            }
        }
    }
    progress_clear(&self.progress);
    return ok;
}

bool run_lanes(lane *lanes, size_t count, cz_error *error) {
    return run_lane_sets(&(lane_set){lanes, count}, 1, 0, error);
}
