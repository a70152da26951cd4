#include "harness/paper/deciding.h"

#include "harness/paper/outline.h"

enum { MOST_DECIDING_RUNS = 40, SHARES_OF_THE_BUDGET = 4 };

// Looking again after every round would stop too early by chance, if it used the verdicts' own 95%.
static const double SURE = 0.99, USUAL = 0.95;

typedef struct {
    lane *way;
    const document *report;
    uint32_t round;
    double seconds;
} decider;

static double further_seconds(const scheduled_cell *self) {
    double total = 0;
    for (uint32_t run = self->trial.task.runs; run < self->finished; run++) {
        total += (double)self->samples[run].cost.wall_ns / 1e9;
    }
    return total;
}

static scheduled_cell *scheduled_as(const decider *self, const cell *source) {
    const schedule *cells = &self->way->cells;
    for (scheduled_cell *next = cells->cells; source && next < END_OF(cells->cells, cells->count); next++) {
        const run_key key = trial_key(&next->trial);
        if (next->trial.task.kind == source->kind && same_cell(&key, &source->kept[0]->key)) {
            return next;
        }
    }
    return NULL;
}

typedef struct {
    scheduled_cell **items;
    size_t count;
} scheduled_list;

static scheduled_list cells_of(const decider *self, const contrast *part) {
    scheduled_list found = {0};
    for (size_t index = 0; index < 2 * part->count; index++) {
        const cell_pair *pair = &part->pairs[index / 2];
        scheduled_cell *next = scheduled_as(self, index % 2 ? pair->baseline : pair->route);
        bool known = !next;
        for (size_t place = 0; place < found.count; place++) {
            known = known || found.items[place] == next;
        }
        if (!known) {
            *APPEND(self->report->memory, found.items, found.count) = next;
        }
    }
    return found;
}

// Runs pair by their numbers, so a row that has missed a round cannot join a later one.
static void ask_for_a_round(const decider *self, const contrast *row) {
    const scheduled_list cells = cells_of(self, row);
    for (size_t index = 0; index < cells.count; index++) {
        // The only run of a cell was no warm-up, and so would pair with nothing.
        if (cells.items[index]->finished < self->round || cells.items[index]->trial.task.runs < 2) {
            return;
        }
    }
    for (size_t index = 0; index < cells.count; index++) {
        scheduled_cell *next = cells.items[index];
        next->runs = next->runs > self->round ? next->runs : self->round + 1;
    }
}

static void consider(const decider *self, const claim *subject, claim_conditions conditions) {
    arena *memory = self->report->memory;
    const char *suite = subject->tests[conditions].suite;
    if (!suite || !text_equal(suite, self->way->setting.plan->name)) {
        return;
    }
    const claim_verdict verdict = claim_judge(subject, conditions, self->report, SURE);
    if (verdict.outcome != CLAIM_INCONCLUSIVE) {
        return;
    }
    const scheduled_list cells = cells_of(self, &verdict.cells);
    double spent = 0;
    for (size_t index = 0; index < cells.count; index++) {
        spent += further_seconds(cells.items[index]);
    }
    const string_list rows = contrast_rows(memory, &verdict.whole);
    for (size_t index = 0; spent < self->seconds / SHARES_OF_THE_BUDGET && index < rows.count; index++) {
        const contrast row = contrast_row(memory, &verdict.whole, rows.items[index]);
        if (claim_outcome_of(subject, claim_figure(subject, &row, SURE)) == CLAIM_INCONCLUSIVE &&
            claim_may_be_decided(subject, &row, USUAL)) {
            ask_for_a_round(self, &row);
        }
    }
}

// The samples are read back into a workspace of their own: a harness that grew would slow every fork.
static bool plan_round(decider self, const outline *claims, cz_error *error) {
    workspace scratch = {.documents = json_array()};
    results data;
    const bool ok =
        results_load(&scratch, self.way->directory, &data, error) || error_blame(error, self.way->directory);
    self.report = &(document){.memory = &scratch.memory, .data = &data};
    for (size_t part = 0; ok && part < claims->part_count; part++) {
        for (size_t place = 0; place < claims->parts[part].item_count; place++) {
            const outline_item *item = &claims->parts[part].items[place];
            for (size_t index = 0; index < item->claim_count * CONDITIONS_END; index++) {
                consider(&self, &item->claims[index / CONDITIONS_END],
                         (claim_conditions)(index % CONDITIONS_END));
            }
        }
    }
    workspace_close(&scratch);
    return ok;
}

bool deciding_run(lane *way, uint32_t seconds, cz_error *error) {
    outline claims;
    bool ok = outline_load(way->setting.space, &claims, error);
    for (uint32_t round = 2; ok && round < MOST_DECIDING_RUNS; round++) {
        double spent = 0;
        bool due = false;
        for (size_t index = 0; index < way->cells.count; index++) {
            spent += further_seconds(&way->cells.cells[index]);
            due = due || way->cells.cells[index].finished == round;
        }
        if (due && spent < seconds) {
            ok = plan_round((decider){way, NULL, round, seconds}, &claims, error) && run_lanes(way, 1, error);
        }
    }
    return ok;
}
