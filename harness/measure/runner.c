#include "harness/measure/runner.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/base/cpu.h"
#include "harness/measure/load.h"
#include "harness/measure/progress.h"
#include "harness/measure/single_run.h"

// The load is judged over stretches of at least this many seconds, since the kernel tells it in hundredths.
static const double STRETCH = 0.5, SHORTEST_STRETCH = 0.1;
// Disturbed stretches are repeated for this many seconds in all, or for this share of the measuring so far.
static const double PATIENCE = 4, PATIENT_SHARE = 0.25;

// A run that was made in the present stretch, and what undoes it.
typedef struct {
    lane *way;
    scheduled_cell *cell;
    uint32_t runs;
    journal_place before;
} turn;

typedef struct {
    load_reading opened;
    double waiting_seconds;
    turn *turns;
    size_t count, capacity;
} stretch;

typedef struct {
    const lane_set *sets;
    size_t set_count;
    double seconds_after;
    double measured_ns; // the sum of the runs' own times
    progress progress;
    stretch present;
    double kept_seconds, repeated_seconds;
} runner;

typedef struct {
    double known_ns, known_bytes, left_ns, unknown_bytes;
    size_t done, total;
} workload;

static void add_workload(const schedule *cells, workload *sum) {
    for (const scheduled_cell *planned = cells->cells; planned < END_OF(cells->cells, cells->count);
         planned++) {
        const double bytes = planned->trial.corpus ? (double)planned->trial.corpus->bytes : 0;
        const double runs_left = planned->runs - planned->finished;
        sum->done += planned->finished;
        sum->total += planned->runs;
        if (planned->finished) {
            sum->known_ns += (double)planned->last_ns;
            sum->known_bytes += bytes;
            sum->left_ns += runs_left * (double)planned->last_ns;
        } else {
            sum->unknown_bytes += runs_left * bytes;
        }
    }
}

// A cell that has run is expected to take as long again; any other, as long a byte as those have.
static void show_progress(runner *self) {
    if (!progress_is_due(&self->progress)) {
        return;
    }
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

bool cell_has_failed(const scheduled_cell *planned) {
    const run_status status = cell_status(planned);
    return status != STATUS_OK && status != STATUS_UNSUPPORTED && !planned->trial.task.route->peer;
}

static bool record(runner *self, single_run *run, cz_error *error) {
    const bench *setting = &run->way->setting;
    sample *result = &run->result;
    stretch *present = &self->present;
    present->turns =
        memory_grow(present->turns, &present->capacity, present->count + 1, sizeof *present->turns);
    present->turns[present->count++] =
        (turn){run->way, run->cell, run->cell->runs, journal_tell(&run->way->rows)};
    if (run->ran) {
        present->waiting_seconds += (double)result->cost.waiting_ns / 1e9;
        result->key.run = run->cell->finished;
        // A run in which something is counted is no timing.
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
    return ok;
}

// A cell may be behind, if a failure that ended it was taken back.
static bool is_due(const scheduled_cell *planned, uint32_t round) {
    return planned->finished < planned->runs && planned->finished <= round;
}

static bool run_once(runner *self, lane *way, scheduled_cell *planned, cz_error *error) {
    single_run next = {.way = way, .cell = planned};
    single_runs_perform(&next, 1);
    const bool ok = record(self, &next, error);
    show_progress(self);
    return ok;
}

// Takes back the runs of the stretch, and makes them again in their order.
static bool repeat_stretch(runner *self, cz_error *error) {
    const stretch undone = self->present;
    bool ok = true;
    for (size_t index = undone.count; ok && index-- > 0;) {
        const turn *next = &undone.turns[index];
        next->cell->finished--;
        next->cell->runs = next->runs;
        ok = journal_rewind(&next->way->rows, next->before, error) &&
             journal_add_load(&next->way->rows, (load_account){.repeated_runs = 1}, error);
    }
    self->present = (stretch){.opened = load_read()};
    for (const turn *next = undone.turns; ok && next < END_OF(undone.turns, undone.count); next++) {
        ok = next->cell->finished == next->cell->runs || run_once(self, next->way, next->cell, error);
    }
    free(undone.turns);
    return ok;
}

static load_account stretch_load(const stretch *self) {
    load_reading now = load_read();
    if (now.clock - self->opened.clock < SHORTEST_STRETCH) {
        usleep((useconds_t)(1e6 * (SHORTEST_STRETCH - (now.clock - self->opened.clock))));
        now = load_read();
    }
    return load_between(self->opened, now, self->waiting_seconds);
}

static bool has_turn(const stretch *self, const lane *way) {
    bool found = false;
    for (size_t index = 0; index < self->count; index++) {
        found |= self->turns[index].way == way;
    }
    return found;
}

// Counts do not depend on what else runs.
static bool close_stretch(runner *self, cz_error *error) {
    const bool is_timed =
        self->present.count && self->sets->lanes->setting.instructions.source == COUNT_NOTHING;
    load_account load = is_timed ? stretch_load(&self->present) : (load_account){0};
    bool ok = true;
    while (ok && load.disturbed_seconds > 0 &&
           self->repeated_seconds < fmax(PATIENCE, PATIENT_SHARE * self->kept_seconds)) {
        self->repeated_seconds += load.seconds;
        ok = repeat_stretch(self, error);
        load = stretch_load(&self->present);
    }
    self->kept_seconds += load.seconds;
    for (const lane_set *set = self->sets; is_timed && set < END_OF(self->sets, self->set_count); set++) {
        for (lane *way = set->lanes; ok && way < END_OF(set->lanes, set->count); way++) {
            ok = !has_turn(&self->present, way) || journal_add_load(&way->rows, load, error);
        }
    }
    free(self->present.turns);
    self->present = (stretch){.opened = load_read()};
    return ok;
}

// valgrind takes long to start, and its counts do not depend on what else runs. So it gets every CPU.
static bool count_round(runner *self, const lane_set *set, uint32_t round, cz_error *error) {
    const size_t total = set->count * set->lanes->cells.count, most = 16 * (size_t)cpu_count();
    single_run *runs = memory_new(most, sizeof *runs);
    bool ok = true;
    for (size_t index = 0, count = 0; ok && index < total; index++) {
        lane *way = &set->lanes[index % set->count];
        runs[count] = (single_run){.way = way, .cell = &way->cells.cells[index / set->count]};
        count += is_due(runs[count].cell, round);
        if (count == most || index + 1 == total) {
            single_runs_perform(runs, count);
            for (size_t place = 0; place < count; place++) {
                ok = record(self, &runs[place], error) && ok;
            }
            show_progress(self);
            count = 0;
        }
    }
    free(runs);
    return ok;
}

// Lanes take turns to go first.
static bool run_place(runner *self, const lane_set *set, size_t place, uint32_t round, cz_error *error) {

    for (size_t step = 0; step < set->count; step++) {
        lane *way = &set->lanes[(step + round + place) % set->count];
        if (is_due(&way->cells.cells[place], round) &&
            !run_once(self, way, &way->cells.cells[place], error)) {
            return false;
        }
    }
    return true;
}

size_t balanced_place(size_t count, size_t row, size_t step) {
    const size_t at = row / count % 2 ? count - 1 - step : step;
    return (row + (at % 2 ? (at + 1) / 2 : count - at / 2)) % count;
}

// `number` counts the seats, so that they do not all have the same order in one round.
static bool run_seat(runner *self, const lane_set *set, size_t first, size_t size, size_t number,
                     uint32_t round, cz_error *error) {
    size_t *due = memory_new(size, sizeof *due), count = 0;
    for (size_t place = first; place < first + size; place++) {
        bool wanted = false;
        for (size_t index = 0; index < set->count; index++) {
            wanted |= is_due(&set->lanes[index].cells.cells[place], round);
        }
        due[count] = place;
        count += wanted;
    }
    bool ok = true;
    for (size_t step = 0; ok && step < count; step++) {
        ok = run_place(self, set, due[balanced_place(count, round + number, step)], round, error);
    }
    free(due);
    return ok && ((double)monotonic_ns() / 1e9 - self->present.opened.clock < STRETCH ||
                  close_stretch(self, error));
}

// A round runs every cell of the phase once, so a slow spell of the machine falls on all cells alike. Rounds
// go through the seats in alternate directions.
static bool run_round(runner *self, const lane_set *set, cell_kind phase, uint32_t round, cz_error *error) {
    const schedule *cells = &set->lanes->cells;
    size_t *firsts = memory_new(cells->count + 1, sizeof *firsts), count = 0;
    for (size_t first = 0; first < cells->count; first += schedule_seat_size(cells, first)) {
        firsts[count] = first;
        count += cell_kind_phase(cells->cells[first].trial.task.kind) == phase;
    }
    bool ok = true;
    for (size_t step = 0; ok && step < count; step++) {
        const size_t number = round % 2 ? count - 1 - step : step;
        ok = run_seat(self, set, firsts[number], schedule_seat_size(cells, firsts[number]), number, round,
                      error);
    }
    free(firsts);
    return ok;
}

static bool wants_runs(const runner *self, cell_kind phase) {
    for (const lane_set *set = self->sets; set < END_OF(self->sets, self->set_count); set++) {
        for (const lane *way = set->lanes; way < END_OF(set->lanes, set->count); way++) {
            for (const scheduled_cell *planned = way->cells.cells;
                 planned < END_OF(way->cells.cells, way->cells.count); planned++) {
                if (planned->finished < planned->runs && cell_kind_phase(planned->trial.task.kind) == phase) {
                    return true;
                }
            }
        }
    }
    return false;
}

static bool run_phase(runner *self, cell_kind phase, cz_error *error) {
    bool ok = true;
    for (uint32_t round = 0; ok && wants_runs(self, phase); round++) {
        for (size_t index = 0; ok && index < self->set_count; index++) {
            const lane_set *set = &self->sets[index];
            ok = set->lanes->setting.instructions.source == COUNT_WITH_VALGRIND
                     ? count_round(self, set, round, error)
                     : run_round(self, set, phase, round, error);
        }
    }
    return ok;
}

bool run_lane_sets(const lane_set *sets, size_t count, double seconds_after, cz_error *error) {
    runner self = {.sets = sets,
                   .set_count = count,
                   .seconds_after = seconds_after,
                   .progress = progress_begin("Measuring"),
                   .present = {.opened = load_read()}};
    bool ok = true;
    // Repeating the last stretch may take back a failure, whose cell then wants its other runs.
    do {
        for (cell_kind phase = 0; ok && phase < KIND_END; phase++) {
            ok = run_phase(&self, phase, error);
        }
        ok = ok && close_stretch(&self, error);
    } while (ok && wants_runs(&self, KIND_PROCESS));
    free(self.present.turns);
    progress_clear(&self.progress);
    return ok;
}

bool run_lanes(lane *lanes, size_t count, cz_error *error) {
    return run_lane_sets(&(lane_set){lanes, count}, 1, 0, error);
}
