#include "harness/compare/metrics.h"

#include <string.h>

const metric_row gate_metrics[GATE_METRIC_END] = {
    [GATE_WALL] = {"wall", "time", "Time", "ms", "latency", 1e6, PASS_TIME, 2, 5, 0},
    [GATE_CPU] = {"cpu", "CPU time", "CPU time", "ms of CPU time", "cpu-time", 1e6, PASS_TIME, 2, 5, 0},
    [GATE_INSTRUCTIONS] = {"instructions", "instructions", "Instructions", "instructions", "instructions", 1,
                           PASS_INSTRUCTIONS, 0, 1, 0},
    [GATE_MEMORY] = {"memory", "peak memory", "Peak memory", "MB", "peak-memory", 1e6, PASS_RESOURCES, 2, 10,
                     1},
    [GATE_FAULTS] = {"faults", "page faults", "Page faults", "page faults", "page-faults", 1, PASS_RESOURCES,
                     0, 10, 30},
    [GATE_SYSCALLS] = {"syscalls", "system calls", "System calls", "system calls", "system-calls", 1,
                       PASS_RESOURCES, 0, 5, 4},
};

static bool is_word(const char *text, size_t length, const char *word) {
    return length == strlen(word) && strncmp(text, word, length) == 0;
}

bool metric_set_parse(const char *text, metric_set *set, cz_error *error) {
    *set = 0;
    for (const char *rest = text; rest; rest = strchr(rest, ',') ? strchr(rest, ',') + 1 : NULL) {
        const size_t length = strcspn(rest, ",");
        metric_set named = is_word(rest, length, "both")  ? 1U << GATE_WALL | 1U << GATE_INSTRUCTIONS
                           : is_word(rest, length, "all") ? (1U << GATE_METRIC_END) - 1 - (1U << GATE_CPU)
                                                          : 0;
        for (gate_metric one = 0; one < GATE_METRIC_END; one++) {
            named |= (metric_set)is_word(rest, length, gate_metrics[one].name) << one;
        }
        if (!named) {
            return error_set(error, ERROR_USAGE,
                             "--metric takes wall, cpu, instructions, memory, faults, syscalls, both or all, "
                             "with commas between several; not '%s'",
                             text);
        }
        *set |= named;
    }
    return true;
}

double metric_figure(const sample *run, gate_metric measure) {
    const process_cost *cost = &run->cost;
    const double figures[GATE_METRIC_END] = {[GATE_WALL] = (double)cost->wall_ns / 1e6,
                                             [GATE_CPU] = (double)(cost->user_ns + cost->system_ns) / 1e6,
                                             [GATE_INSTRUCTIONS] = (double)cost->instructions,
                                             [GATE_MEMORY] = (double)cost->peak_bytes / 1e6,
                                             [GATE_FAULTS] = (double)cost->page_faults,
                                             [GATE_SYSCALLS] = (double)cost->system_calls};
    return figures[measure];
}
