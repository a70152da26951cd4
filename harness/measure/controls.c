#include "harness/measure/controls.h"

enum { START_UP_RUNS = 3 };

// Among those with the most runs, czgrep's first route, or else a rival's.
static const scheduled_cell *model_in(const scheduled_cell *seat, size_t size) {
    const scheduled_cell *best = seat;
    for (const scheduled_cell *next = seat; next < seat + size; next++) {
        const bool is_better = best->trial.task.route->peer && !next->trial.task.route->peer;
        best = next->runs > best->runs || (next->runs == best->runs && is_better) ? next : best;
    }
    return best->trial.task.kind == KIND_PROCESS && best->runs > 1 ? best : NULL;
}

// A format that cannot hold an empty text, such as a tree of files, gets none.
static void add_start_up(workspace *space, const corpus *empty, scheduled_cell next, schedule *cells) {
    cz_error ignored;
    next.trial.task.kind = KIND_START_UP;
    next.trial.expected = NO_COUNT;
    next.trial.input = next.trial.task.route->sums
                           ? NULL
                           : corpus_in_format(space, empty, next.trial.task.route->format, &ignored);
    next.runs = next.trial.task.runs = next.runs < START_UP_RUNS ? next.runs : START_UP_RUNS;
    if (next.trial.input) {
        schedule_add(&space->memory, cells, next);
    }
}

bool controls_add(workspace *space, schedule *cells, cz_error *error) {
    corpus empty;
    if (!schedule_empty_corpus(space, &empty, error)) {
        return false;
    }
    const schedule planned = *cells;
    *cells = (schedule){0};
    for (size_t first = 0, size; first < planned.count; first += size) {
        size = schedule_seat_size(&planned, first);
        for (size_t index = first; index < first + size; index++) {
            *APPEND(&space->memory, cells->cells, cells->count) = planned.cells[index];
        }
        const scheduled_cell *model = model_in(&planned.cells[first], size);
        if (model) {
            scheduled_cell twin = *model;
            twin.trial.task.kind = KIND_TWIN;
            schedule_add(&space->memory, cells, twin);
            add_start_up(space, &empty, *model, cells);
        }
    }
    return true;
}
