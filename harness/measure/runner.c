#include "harness/measure/runner.h"

#include "harness/measure/progress.h"

typedef struct {
    const char *path;
    FILE *stream;
} row_file;

typedef struct {
    const bench *setting;
    schedule *schedule;
    row_file samples, stages;
    progress progress;
    run_tally *tally;
} runner;

static bool flush_rows(const row_file *file, cz_error *error) {
    return (fflush(file->stream) == 0 && !ferror(file->stream)) || error_file(error, file->path);
}

static bool open_rows(arena *owner, const char *directory, const char *name, row_file *file,
                      cz_error *error) {
    file->path = text_format(owner, "%s/%s", directory, name);
    file->stream = fopen(file->path, "wxe");
    return file->stream || error_file(error, file->path);
}

static void write_stages(const runner *self, run_key key, const stage_totals *totals) {
    const counter_source *counters = &self->setting->counters;
    for (probe_stage stage = 0; stage < STAGE_END; stage++) {
        const stage_total *total = &totals->of[stage];
        for (size_t counter = 0; total->visits && counter < counters->count; counter++) {
            stage_write(self->stages.stream,
                        &(stage_sample){key, probe_stage_name(stage), counters->names[counter], total->items,
                                        total->visits, total->values[counter], total->probe_cost[counter]});
        }
    }
}

static void write_operations(const runner *self, run_key key, const stage_totals *totals) {
    for (size_t index = 0; index < MOST_OPERATION_COUNTERS; index++) {
        const operation_summary *counter = &totals->operations[index];
        for (size_t place = 0; counter->name && place < PERCENTILES; place++) {
            char percentile[16];
            snprintf(percentile, sizeof percentile, "p%u", operation_percents[place]);
            stage_write(self->stages.stream, &(stage_sample){key, counter->name, percentile, counter->count,
                                                             counter->count, counter->percentiles[place], 0});
        }
    }
}

// A cell that has run is expected to take as long again; any other, as long a byte as those have.
static void show_progress(runner *self) {
    double known_ns = 0, known_bytes = 0, left_ns = 0, unknown_bytes = 0;
    size_t total = 0;
    for (size_t index = 0; index < self->schedule->count; index++) {
        const scheduled_cell *cell = &self->schedule->cells[index];
        const double bytes = cell->trial.corpus ? (double)cell->trial.corpus->bytes : 0;
        const double runs_left = cell->runs - cell->finished;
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
    progress_show(&self->progress, self->tally->runs, total, left_ns / 1e9);
}

static void close_cell(runner *self, scheduled_cell *cell, const sample *last) {
    cell->runs = cell->finished;
    self->tally->cells_by_status[last->status]++;
    if (last->status != STATUS_OK && last->status != STATUS_UNSUPPORTED && !cell->trial.task.route->peer) {
        self->tally->failures++;
        progress_clear(&self->progress);
        fprintf(stderr, "FAILED (%s): route %s, pattern %s, corpus %s: %s\n", run_status_name(last->status),
                last->key.route, *last->key.pattern_id ? last->key.pattern_id : "none",
                *last->key.corpus ? last->key.corpus : "empty", last->detail);
    }
}

static bool run_once(runner *self, scheduled_cell *cell, cz_error *error) {
    arena scratch = {0};
    sample result;
    stage_totals stages;
    const uint64_t started_ns = monotonic_ns();
    const bool ok = trial_run(self->setting, &cell->trial, &scratch, &result, &stages, error);
    if (ok) {
        cell->last_ns = monotonic_ns() - started_ns;
        result.key.run = cell->finished++;
        result.warmup = result.key.run == 0 && cell->runs > 1;
        if (result.kind == KIND_PROFILE && result.status == STATUS_OK) {
            write_stages(self, result.key, &stages);
            write_operations(self, result.key, &stages);
        }
        sample_write(self->samples.stream, &result);
        self->tally->runs++;
        if (result.status != STATUS_OK || cell->finished == cell->runs) {
            close_cell(self, cell, &result);
        }
    }
    arena_free(&scratch);
    return ok && flush_rows(&self->stages, error) && flush_rows(&self->samples, error);
}

// Each round runs every cell of the kind once, so a slow spell of the machine falls on all cells alike.
// Rounds alternate in direction, so that no route always follows the same one.
static bool run_rounds(runner *self, cell_kind kind, cz_error *error) {
    const size_t count = self->schedule->count;
    for (uint32_t round = 0; round < self->setting->plan->runs; round++) {
        for (size_t step = 0; step < count; step++) {
            scheduled_cell *cell = &self->schedule->cells[round % 2 ? count - 1 - step : step];
            if (cell->trial.task.kind != kind || cell->finished != round || round >= cell->runs) {
                continue;
            }
            if (!run_once(self, cell, error)) {
                return false;
            }
            if (progress_is_due(&self->progress)) {
                show_progress(self);
            }
        }
    }
    return true;
}

bool run_schedule(const bench *setting, schedule *cells, const char *directory, run_tally *tally,
                  cz_error *error) {
    *tally = (run_tally){0};
    runner self = {setting, cells, .progress = progress_begin("Measuring"), .tally = tally};
    bool ok = open_rows(&setting->space->memory, directory, "samples.csv", &self.samples, error) &&
              open_rows(&setting->space->memory, directory, "stages.csv", &self.stages, error);
    if (ok) {
        samples_write_header(self.samples.stream);
        stages_write_header(self.stages.stream);
    }
    for (cell_kind kind = 0; ok && kind < KIND_END; kind++) {
        ok = run_rounds(&self, kind, error);
    }
    progress_clear(&self.progress);
    tally->seconds = progress_seconds(&self.progress);
    if (self.samples.stream) {
        fclose(self.samples.stream);
    }
    if (self.stages.stream) {
        fclose(self.stages.stream);
    }
    return ok;
}
