#include "harness/measure/journal.h"

#include <errno.h>
#include <sys/file.h>
#include <unistd.h>

#include "harness/measure/machine.h"
#include "harness/results/likeness.h"
#include "harness/support/json.h"

static const char *path_of(const journal *self, const char *name) {
    return text_format(&self->space->memory, "%s/%s", self->directory, name);
}

// Some network file systems have no locks, so only a refusal counts.
static bool lock(journal *self, cz_error *error) {
    if (!make_directories(&self->space->memory, self->directory, error)) {
        return false;
    }
    self->lock = opendir(self->directory);
    if (!self->lock) {
        return error_file(error, self->directory);
    }
    if (flock(dirfd(self->lock), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        error_set(error, ERROR_USAGE, "another czbench is writing here");
        return error_blame(error, self->directory);
    }
    return true;
}

static bool restore(const journal *self, const row_set *rows, schedule *cells, cz_error *error) {
    for (const sample *row = rows->samples; row < END_OF(rows->samples, rows->sample_count); row++) {
        scheduled_cell *home = NULL;
        for (scheduled_cell *next = cells->cells; !home && next < END_OF(cells->cells, cells->count);
             next++) {
            const run_key key = trial_key(&next->trial);
            home = next->trial.task.kind == row->kind && same_cell(&key, &row->key) ? next : NULL;
        }
        if (home && home->finished == home->runs && cell_status(home) == STATUS_OK &&
            (json_object_get(self->machine, "deciding_seconds") ||
             json_object_get(self->machine, "further_seconds"))) {
            home->runs++;
        }

        if (!home || home->finished != row->key.run || home->finished >= home->runs) {
            error_set(error, ERROR_USAGE, "cannot resume: row %td is not a run that this command makes",
                      row - rows->samples + 2);
            return error_blame(error, path_of(self, "samples.csv"));
        }
        cell_record(&self->space->memory, home, row);
    }
    return true;
}

// The files are written anew, without the part of a row that an interruption may have left.
static bool resume(journal *self, schedule *cells, row_set *rows, cz_error *error) {
    arena *memory = &self->space->memory;
    json_t *saved = workspace_load(self->space, path_of(self, "machine.json"), error);
    if (!saved) {
        return false;
    }
    const string_list changes = machine_differences(memory, saved, self->machine, ASPECT_ALL);
    if (changes.count) {
        error_set(error, ERROR_USAGE, "cannot resume another measurement: %s", changes.items[0]);
        return error_blame(error, self->directory);
    }
    self->machine = saved;
    return !file_exists(path_of(self, "samples.csv")) ||
           (rows_load(memory, self->directory, rows, error) && restore(self, rows, cells, error));
}

static bool open_rows(const journal *self, const char *name, row_file *file, cz_error *error) {
    file->path = path_of(self, name);
    file->stream = fopen(file->path, "ae");
    return file->stream || error_file(error, file->path);
}

bool journal_open(journal *self, workspace *space, const char *directory, json_t *machine, schedule *resumed,
                  cz_error *error) {
    *self = (journal){.space = space, .directory = directory, .machine = machine};
    const char *path = path_of(self, "machine.json");
    row_set rows = {0};
    // machine.json is saved first, so that an interrupted run can be reported.
    return lock(self, error) &&
           (resumed && file_exists(path)
                ? resume(self, resumed, &rows, error)
                : directory_is_unused(directory, error) && json_save(&space->memory, machine, path, error)) &&
           rows_save(&space->memory, directory, &rows, error) &&
           open_rows(self, "samples.csv", &self->files[SAMPLES_FILE], error) &&
           open_rows(self, "control.csv", &self->files[CONTROL_FILE], error) &&
           open_rows(self, "stages.csv", &self->files[STAGES_FILE], error);
}

static void write_stages(const journal *self, const counter_source *counters, run_key key,
                         const stage_totals *totals) {
    for (probe_stage stage = 0; stage < STAGE_END; stage++) {
        const stage_total *total = &totals->of[stage];
        for (size_t counter = 0; total->visits && counter < (totals->in_ticks ? 1 : counters->count);
             counter++) {
            const char *name = totals->in_ticks ? "tsc_ticks" : counters->names[counter];
            stage_write(self->files[STAGES_FILE].stream,
                        &(stage_sample){key, probe_stage_name(stage), name, total->items, total->visits,
                                        total->values[counter], total->probe_cost[counter]});
        }
    }
}

static void write_operations(const journal *self, run_key key, const stage_totals *totals) {
    for (size_t index = 0; index < MOST_OPERATION_COUNTERS; index++) {
        const operation_summary *counter = &totals->operations[index];
        for (size_t place = 0; counter->name && place < PERCENTILES; place++) {
            char percentile[16];
            snprintf(percentile, sizeof percentile, "p%u", operation_percents[place]);
            stage_write(self->files[STAGES_FILE].stream,
                        &(stage_sample){key, counter->name, percentile, counter->count, counter->count,
                                        counter->percentiles[place], 0});
        }
    }
}

static bool flush_rows(const row_file *file, cz_error *error) {
    return (fflush(file->stream) == 0 && !ferror(file->stream)) || error_file(error, file->path);
}

bool journal_write(const journal *self, const sample *run, const counter_source *counters,
                   const stage_totals *stages, cz_error *error) {
    if (run->kind == KIND_PROFILE && run->status == STATUS_OK) {
        write_stages(self, counters, run->key, stages);
        write_operations(self, run->key, stages);
    }
    if (!flush_rows(&self->files[STAGES_FILE], error)) {
        return false;
    }
    const row_file *file = &self->files[cell_kind_is_control(run->kind) ? CONTROL_FILE : SAMPLES_FILE];
    sample_write(file->stream, run);
    return flush_rows(file, error);
}

journal_place journal_tell(const journal *self) {
    journal_place place;
    for (size_t index = 0; index < ROW_FILES; index++) {
        place.lengths[index] = lseek(fileno(self->files[index].stream), 0, SEEK_END);
    }
    return place;
}

bool journal_rewind(const journal *self, journal_place place, cz_error *error) {
    for (size_t index = 0; index < ROW_FILES; index++) {
        if (ftruncate(fileno(self->files[index].stream), place.lengths[index]) != 0) {
            return error_file(error, self->files[index].path);
        }
    }
    return true;
}

static bool save_machine(const journal *self, cz_error *error) {
    return json_save(&self->space->memory, self->machine, path_of(self, "machine.json"), error);
}

bool journal_add_load(journal *self, load_account load, cz_error *error) {
    load_account_add(self->machine, load);
    json_object_del(self->machine, "finished");
    return load.disturbed_seconds <= 0 || save_machine(self, error);
}

bool journal_close(journal *self, bool finished, cz_error *error) {
    for (size_t index = 0; index < ROW_FILES; index++) {
        if (self->files[index].stream) {
            fclose(self->files[index].stream);
        }
    }
    if (finished && !json_object_get(self->machine, "finished")) {
        machine_stamp(self->machine, "finished");
        finished = save_machine(self, error);
    }
    if (self->lock) {
        closedir(self->lock);
    }
    return finished;
}
