#include "harness/measure/session.h"

#include <errno.h>
#include <sched.h>
#include <unistd.h>

#include "harness/measure/controls.h"
#include "harness/measure/doubts.h"
#include "harness/measure/library_run.h"
#include "harness/measure/machine.h"
#include "harness/measure/own_profile.h"
#include "harness/support/json.h"

// Finds the mistakes that would otherwise show only after minutes of measuring.
static bool check_plan(const bench *setting, cz_error *error) {
    const plan *suite = setting->plan;
    arena *memory = &setting->space->memory;
    for (size_t index = 0; index < suite->task_count; index++) {
        const task *work = &suite->tasks[index];
        search_options options;
        if (work->kind == KIND_PROFILE && work->route->stages) {
            if (!own_profile_check(work->route, error)) {
                return false;
            }
        } else if (work->kind != KIND_PROCESS) {
            if (!library_options(memory, work->route, &suite->options, &options, error)) {
                return false;
            }
        } else if (route_runs_program(work->route) && access(setting->czgrep, X_OK) != 0) {
            return error_file(error, setting->czgrep);
        }
    }
    return true;
}

// Children inherit this, and czgrep starts a thread for each CPU that it may use.
static bool pin(const session_request *options, cz_error *error) {
    cpu_set_t granted;
    if (!options->cpu_list) {
        return true;
    }
    const bool whole = sched_setaffinity(0, sizeof options->cpus, &options->cpus) == 0 &&
                       sched_getaffinity(0, sizeof granted, &granted) == 0 &&
                       CPU_EQUAL(&granted, &options->cpus);
    return whole ||
           error_set(error, ERROR_USAGE, "this process may not use all of the CPUs %s", options->cpu_list);
}

bool session_begin(workspace *space, const session_request *options, session *self, cz_error *error) {
    *self = (session){.space = space, .options = options};
    return pin(options, error) && plan_load(space, options->suite, &options->choices, &self->plan, error) &&
           counters_choose(&space->memory, EVENTS_OF_THREAD, &self->counters, error);
}

void session_add_lane(session *self, const char *directory, contestant czgrep, const char *isa) {
    arena *memory = &self->space->memory;
    plan *own = arena_copy(memory, &self->plan, 1, sizeof *own);
    own->options = (string_list){0};
    string_list_add_all(memory, &own->options, &self->plan.options);
    if (isa) {
        string_list_add(memory, &own->options, text_format(memory, "--isa=%s", isa));
    }
    if (czgrep.path && !self->corpora.notes.count) {
        string_list_add(memory, &self->corpora.notes,
                        "The command line chose the program that was timed. The class counts, and the "
                        "compile and profile cells, are those of czbench's own build.");
    }
    // With a slash in it, the name is not looked up in PATH.
    const char *program = czgrep.path
                              ? text_format(memory, "%s%s", *czgrep.path == '/' ? "" : "./", czgrep.path)
                              : text_format(memory, "%s/czgrep", self->space->programs);
    *APPEND(memory, self->lanes, self->lane_count) = (lane){.setting = {.space = self->space,
                                                                        .plan = own,
                                                                        .czgrep = program,
                                                                        .commit = czgrep.commit,
                                                                        .counters = self->counters},
                                                            .directory = directory};
}

bool session_schedule(session *self, cz_error *error) {
    const session_request *options = self->options;
    for (size_t index = 0; index < self->lane_count; index++) {
        if (!check_plan(&self->lanes[index].setting, error)) {
            return false;
        }
    }
    if (self->plan.is_quick && !options->corpora.count) {
        string_list_add(
            &self->space->memory, &self->corpora.notes,
            "This quick run searches short prefixes, where starting and compiling weigh more than "
            "on long text. `make bench-full`, or a run without --quick, measures that.");
    }
    const bench *first = &self->lanes[0].setting;
    schedule cells;
    if (!texts_obtain(self->space, &options->corpora, &self->plan, &self->corpora, error) ||
        !schedule_make(first, self->corpora.items, self->corpora.count, &cells, error)) {
        return false;
    }
    if (!cells.count && self->plan.task_count) {
        return error_set(error, ERROR_USAGE,
                         "nothing is left to run in %s: none of its routes can read what --corpus names. A "
                         "directory and a prefix have no {given} form",
                         self->plan.name);
    }
    shard_select(&self->space->memory, &self->plan, options->shard, &cells);
    if (!options->dry_run &&
        !schedule_consult_oracle(first, &cells, &self->corpora.notes, &self->refused_patterns, error)) {
        return false;
    }
    doubts_note(&self->space->memory, &cells, &self->corpora.notes);
    if (options->has_controls && !controls_add(self->space, &cells, error)) {
        return false;
    }
    for (size_t index = 0; index < self->lane_count; index++) {
        self->lanes[index].cells = (schedule){
            arena_copy(&self->space->memory, cells.cells, cells.count, sizeof *cells.cells), cells.count};
    }
    return true;
}

bool session_open_journals(session *self, cz_error *error) {
    const session_request *options = self->options;
    for (lane *next = self->lanes; next < END_OF(self->lanes, self->lane_count); next++) {
        json_t *machine =
            machine_describe(&next->setting, self->corpora.items, self->corpora.count, &self->corpora.notes);
        if (options->cpu_list) {
            json_object_set_new(json_object_get(machine, "host"), "pinned", json_string(options->cpu_list));
        }
        if (options->deciding_seconds) {
            json_object_set_new(machine, "deciding_seconds", json_integer(options->deciding_seconds));
        }
        if (self->plan.further_seconds) {
            json_object_set_new(machine, "further_seconds", json_integer(self->plan.further_seconds));
        }
        if (options->shard.count) {
            json_object_set_new(machine, "shard",
                                json_pack("{s:i s:i}", "number", (int)options->shard.number, "count",
                                          (int)options->shard.count));
        }
        if (!journal_open(&next->rows, self->space, next->directory, machine,
                          options->resume ? &next->cells : NULL, error)) {
            return false;
        }
    }
    return true;
}

bool session_end(session *self, bool finished, cz_error *error) {
    for (size_t index = 0; index < self->lane_count; index++) {
        finished = journal_close(&self->lanes[index].rows, finished, error);
    }
    return finished;
}
