#include "harness/track/recording.h"

#include <gnu/libc-version.h>
#include <lzma.h>
#include <math.h>
#include <zstd.h>

#include "harness/measure/machine.h"
#include "harness/measure/program.h"
#include "harness/support/inference.h"
#include "harness/support/json.h"

// A count that varies gets this many more runs.
enum { MORE_RESOURCE_RUNS = 6, MORE_INSTRUCTION_RUNS = 2 };
// A cell gets one look, and then others until its ratio has this standard error. A few runs can agree by
// chance.
static const double WANTED_ERROR = 0.01;
enum { PAIRS_A_LOOK = 20, LOOKS = 3 };

// The range of a cell's counts, as a share of their median.
static double spread_of(arena *owner, const scheduled_cell *source, gate_metric measure) {
    const figure_span span = figure_span_of(owner, pass_figures(owner, source, measure));
    return span.middle > 0 ? (span.most - span.least) / span.middle : 0;
}

// Threads and pipes are what makes counts vary, and both show in the system calls.
static bool varies(arena *owner, const pass_set *passes, size_t index) {
    const session *traced = passes->of[PASS_RESOURCES];
    const scheduled_cell *source = traced ? &new_lane(traced)->cells.cells[index] : NULL;
    return source && (spread_of(owner, source, GATE_SYSCALLS) > 0 || source->trial.task.route->uses_shell);
}

// The builds take turns to go first, and the second finds the caches warm. That cancels in two pairs, and is
// no noise.
static figure_list time_ratios(arena *owner, const session *work, size_t index, gate_metric measure) {
    figure_list ratios = pass_log_ratios(owner, work, index, measure);
    if (ratios.count >= PAIRS_A_LOOK) {
        ratios.count /= 2;
        for (size_t place = 0; place < ratios.count; place++) {
            ratios.values[place] = (ratios.values[2 * place] + ratios.values[2 * place + 1]) / 2;
        }
    }
    return ratios;
}

static bool wants_more(const pass_set *passes, pass_kind pass, size_t index) {
    arena scratch = {0};
    const figure_list ratios =
        pass == PASS_TIME ? time_ratios(&scratch, passes->of[pass], index, GATE_WALL) : (figure_list){0};
    const bool wants = pass == PASS_TIME
                           ? new_lane(passes->of[pass])->cells.cells[index].finished < PAIRS_A_LOOK ||
                                 robust_error(ratios.values, ratios.count) > WANTED_ERROR
                           : varies(&scratch, passes, index);
    arena_free(&scratch);
    return wants;
}

static bool measure_pass(const pass_set *passes, pass_kind pass, cz_error *error) {
    static const uint32_t more[PASS_END] = {MORE_RESOURCE_RUNS, MORE_INSTRUCTION_RUNS, PAIRS_A_LOOK};
    session *work = passes->of[pass];
    const size_t looks = pass != PASS_TIME ? 1 : work->options->choices.runs ? 0 : LOOKS;
    bool ok = session_open_journals(work, error) && run_lanes(work->lanes, work->lane_count, error);
    for (size_t look = 0; ok && look < looks; look++) {
        for (size_t index = 0; index < work->lanes->cells.count; index++) {
            pass_add_runs(work, index, wants_more(passes, pass, index) ? more[pass] : 0);
        }
        ok = run_lanes(work->lanes, work->lane_count, error);
    }
    return session_end(work, ok, error);
}

bool recording_measure(const pass_set *passes, cz_error *error) {
    bool ok = true;
    for (pass_kind pass = 0; ok && pass < PASS_END; pass++) {
        ok = !passes->of[pass] || measure_pass(passes, pass, error);
    }
    return ok;
}

static json_t *short_digest(const char *text) {
    return json_stringn(sha256_of_text(text).hex, 12);
}

// [figure, noise], or NULL.
static json_t *describe_figure(arena *owner, const session *work, size_t index, gate_metric measure) {
    if (gate_metrics[measure].pass == PASS_TIME) {
        const figure_list ratios = time_ratios(owner, work, index, measure);
        return ratios.count
                   ? json_pack("[ff]", round(1e5 * exp(robust_centre(ratios.values, ratios.count))) / 1e5,
                               round(1e5 * robust_error(ratios.values, ratios.count)) / 1e5)
                   : NULL;
    }
    const scheduled_cell *source = &new_lane(work)->cells.cells[index];
    const double figure = figure_span_of(owner, pass_figures(owner, source, measure)).middle;
    return figure > 0 ? json_pack("[ff]", figure, round(1e5 * spread_of(owner, source, measure)) / 1e5)
                      : NULL;
}

// A tree has no bytes of its own, and a list is a file that its recipe makes from the text.
static json_t *describe_cell(arena *owner, const lane *way, const trial *subject) {
    const run_key key = trial_key(subject);
    const pattern *wanted = subject->task.pattern;
    sha256 stored = {""};
    uint64_t bytes;
    cz_error is_a_tree;
    sha256_of_file(subject->input, &stored, &bytes, &is_a_tree);
    const char *command =
        text_format(owner, "%s\n%s\n%s\n%s", string_list_join(owner, &subject->task.route->argv, "\n"),
                    subject->task.route->format, string_list_join(owner, &way->setting.plan->options, "\n"),
                    wanted ? json_canonical(owner, wanted->definition) : "");
    return json_pack("{s:s s:s s:s s:o s:o}", "route", key.route, "corpus", key.corpus, "pattern",
                     key.pattern_id, "command", short_digest(command), "input",
                     short_digest(text_format(owner, "%s%s", subject->corpus->digest.hex, stored.hex)));
}

static void describe_conditions(const pass_set *passes, const lane *way, json_t *record) {
    arena *memory = &way->setting.space->memory;
    const json_t *machine = way->rows.machine, *host = json_object_get(machine, "host");
    const session *counted = passes->of[PASS_INSTRUCTIONS], *timed = passes->of[PASS_TIME];
    const char *libraries =
        text_format(memory, "%s %s %s", json_canonical(memory, json_object_get(machine, "libraries")),
                    lzma_version_string(), ZSTD_versionString());
    machine_stamp(record, "recorded");
    json_object_update_new(
        record,
        json_pack("{s:s s:s s:s}", "compiler", program_inspect(memory, way->setting.czgrep).compiler, "cpu",
                  text_format(memory, "%s (%s), %d CPUs, %s", json_text_or(host, "cpu", ""),
                              json_text_or(host, "model", ""), (int)json_count_or(host, "cpus", 0),
                              json_text_or(host, "isa", "")),
                  "system",
                  text_format(memory, "%s, glibc %s, libraries %.8s", json_text_or(host, "system", ""),
                              gnu_get_libc_version(), sha256_of_text(libraries).hex)));
    if (counted) {
        json_object_set_new(record, "counter",
                            json_string(counted->lanes->setting.instructions.source == COUNT_WITH_VALGRIND
                                            ? "valgrind"
                                            : "hardware"));
    }
    if (timed) {
        json_object_set_new(record, "anchor",
                            json_stringn(program_inspect(memory, timed->lanes->setting.czgrep).code.hex, 12));
        json_object_set_new(record, "busy", json_boolean(load_warning(memory, timed->lanes->rows.machine)));
    }
}

string_list recording_describe(const pass_set *passes, json_t *record) {
    pass_kind first = 0;
    while (first + 1 < PASS_END && !passes->of[first]) {
        first++;
    }
    const lane *way = new_lane(passes->of[first]);
    arena *memory = &way->setting.space->memory;
    string_list failures = {0};
    json_t *cells = json_array();
    describe_conditions(passes, way, record);
    for (size_t index = 0; index < way->cells.count; index++) {
        json_t *next = describe_cell(memory, way, &way->cells.cells[index].trial);
        const scheduled_cell *failed = NULL;
        for (gate_metric measure = 0; measure < GATE_METRIC_END; measure++) {
            const session *work = passes->of[gate_metrics[measure].pass];
            if (metric_set_has(passes->metrics, measure)) {
                const scheduled_cell *own = &new_lane(work)->cells.cells[index];
                failed = cell_status(own) != STATUS_OK ? own : failed;
                json_object_set_new(next, gate_metrics[measure].name,
                                    describe_figure(memory, work, index, measure));
            }
        }
        if (failed) {
            json_object_set_new(next, "status", json_string(run_status_name(cell_status(failed))));
        }
        if (failed && cell_has_failed(failed)) {
            const sample *run = &failed->samples[failed->finished - 1];
            string_list_add(memory, &failures,
                            text_format(memory, "%s on %s, pattern %s: %s: %s", run->key.route,
                                        run->key.corpus, run->key.pattern_id, run_status_name(run->status),
                                        run->detail));
        }
        json_array_append_new(cells, next);
    }
    json_object_set_new(record, "cells", cells);
    return failures;
}
