#include "harness/commands/settling.h"

#include <math.h>

#include "harness/report/answer.h"

// The samples are read back into a workspace of their own: a harness that grew would slow every fork.
static bool ask(const lane *way, bool *settled, cz_error *error) {
    workspace scratch = {.documents = json_array()};
    results data;
    const bool ok =
        results_load(&scratch, way->directory, &data, error) || error_blame(error, way->directory);
    *settled = ok && answer_is_settled(&(document){.memory = &scratch.memory, .data = &data});
    workspace_close(&scratch);
    return ok;
}

static bool takes_more(const scheduled_cell *planned) {
    return cell_kind_phase(planned->trial.task.kind) == KIND_PROCESS && planned->trial.task.runs > 1 &&
           cell_status(planned) == STATUS_OK;
}

// Half as many rounds again, as far as they fit the time. The runs of an earlier, interrupted call count.
static uint32_t rounds_to_add(const session *work) {
    double spent = 0, round = 0;
    uint32_t most = 0;
    for (const lane *way = work->lanes; way < END_OF(work->lanes, work->lane_count); way++) {
        for (const scheduled_cell *next = way->cells.cells; next < END_OF(way->cells.cells, way->cells.count);
             next++) {
            for (uint32_t run = next->trial.task.runs; run < next->finished; run++) {
                spent += (double)next->samples[run].cost.wall_ns / 1e9;
            }
            round += takes_more(next) ? (double)next->last_ns / 1e9 : 0;
            most = next->finished > most ? next->finished : most;
        }
    }
    const double fitting = round > 0 ? (work->plan.further_seconds - spent) / round : 0;
    return (uint32_t)fmax(0, fmin(fitting, fmin((most + 1) / 2.0, (double)MOST_RUNS - most)));
}

bool settling_run(session *work, cz_error *error) {
    bool ok = true,
         settled = json_object_get(work->lanes->rows.machine, "finished") || work->options->shard.count;
    for (uint32_t more; ok && !settled && (more = rounds_to_add(work));) {
        ok = ask(work->lanes, &settled, error);
        for (lane *way = work->lanes; ok && !settled && way < END_OF(work->lanes, work->lane_count); way++) {
            for (scheduled_cell *next = way->cells.cells; next < END_OF(way->cells.cells, way->cells.count);
                 next++) {
                next->runs += takes_more(next) ? more : 0;
            }
        }
        ok = ok && (settled || run_lanes(work->lanes, work->lane_count, error));
    }
    return ok;
}
