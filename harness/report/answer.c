#include "harness/report/answer.h"

#include <math.h>

#include "harness/report/contrast.h"
#include "harness/report/duel.h"
#include "harness/report/matchups.h"
#include "harness/results/troubles.h"
#include "harness/support/json.h"

enum { MOST_LINES = 24 };
static const double CONFIDENCE = 0.95;
// An interval within this factor either way is narrow.
static const double NARROW = 1.02;

static const char *ratio_text(arena *owner, double ratio) {
    return isnan(ratio) ? NO_VALUE : text_format(owner, "%.*f", ratio < 0.1 ? 3 : 2, ratio);
}

const char *answer_phrase(arena *owner, ratio_interval speed, const run_noise *noise) {
    const char *interval = isnan(speed.low) ? "one run gives no interval"
                                            : text_format(owner, "%s to %s", ratio_text(owner, speed.low),
                                                          ratio_text(owner, speed.high));
    return text_format(owner, "%s, %s times the speed (%s)", speed_verdict_name(speed_judge(speed, noise)),
                       ratio_text(owner, speed.ratio), interval);
}

const char *answer_sentence(arena *owner, const char *route, const char *baseline, ratio_interval speed,
                            const run_noise *noise) {
    switch (speed_judge(speed, noise)) {
    case SPEED_FASTER:
        return text_format(owner, "“%s” is %.2f times as fast as “%s”.", route, speed.ratio, baseline);
    case SPEED_SLOWER:
        return text_format(owner, "“%s” takes %.2f times as long as “%s”.", route, 1 / speed.ratio, baseline);
    case SPEED_LEVEL:
        return text_format(owner, "“%s” is level with “%s”.", route, baseline);
    case SPEED_UNMEASURED:
        return text_format(owner, "“%s” could not be compared with “%s”.", route, baseline);
    default:
        return text_format(owner, "This run cannot tell “%s” from “%s”.", route, baseline);
    }
}

void answer_add_floor(document *self, const run_noise *noise) {
    arena *memory = self->memory;
    if (!isnan(noise->control.low)) {
        document_add_answer(
            self,
            text_format(
                memory, "The noise floor is %.1f%%: set against itself, %s came out at %s (%s to %s).",
                100 * (noise->floor - 1),
                noise->route ? text_format(memory, "“%s”", noise->route->words) : "one route of each search",
                ratio_text(memory, noise->control.ratio), ratio_text(memory, noise->control.low),
                ratio_text(memory, noise->control.high)),
            NULL);
    }
}

typedef struct {
    contrast cells;
    const cell *failed; // the first that kept a pair from being compared
} contest;

static void add_pair(arena *owner, cell_pair pair, contest *self) {
    if (cell_is_measured(pair.route) && cell_is_measured(pair.baseline)) {
        *APPEND(owner, self->cells.pairs, self->cells.count) = pair;
        return;
    }
    self->cells.left_out++;
    const cell *failed = pair.route->failure ? pair.route : pair.baseline->failure ? pair.baseline : NULL;
    self->failed = self->failed ? self->failed : failed;
}

static contest hold(const document *report, const matchup *sides, bool narrowed) {
    static const table_spec elapsed = {.cells = KIND_PROCESS, .metric = METRIC_WALL};
    const results *data = report->data;
    contest self = {.cells = {.spec = sides->spec ? sides->spec : &elapsed,
                              .routes = {(const entry **)&sides->route, 1},
                              .baselines = {(const entry **)&sides->baseline, 1}}};
    for (const cell *next = data->cells; next < END_OF(data->cells, data->cell_count); next++) {
        if (next->kind != KIND_PROCESS || (narrowed && !document_covers_cell(report, sides->spec, next))) {
            continue;
        }
        const cell *theirs = next->route == sides->route
                                 ? duel_cell(data, KIND_PROCESS, next->corpus, sides->baseline, next->pattern)
                                 : NULL;
        const cell *decoder = next->route == sides->baseline && next->pattern
                                  ? results_cell(data, KIND_PROCESS, next->corpus, sides->route, NULL)
                                  : NULL;
        if (theirs || decoder) {
            add_pair(report->memory, theirs ? (cell_pair){next, theirs} : (cell_pair){decoder, next}, &self);
        }
    }
    // The command line may have left only cells that the table is not about.
    return narrowed && !self.cells.count && !self.cells.left_out ? hold(report, sides, false) : self;
}

static const char *why_left_out(arena *owner, const contest *self) {
    return self->failed           ? text_format(owner, "%s: %s", self->failed->route->name,
                                                run_status_name(self->failed->failure->status))
           : self->cells.left_out ? "no run after the warm-up"
                                  : "they share no cell";
}

static const char *outcome_text(arena *owner, const contest *self, ratio_interval speed,
                                const run_noise *noise, size_t ahead) {
    const contrast *cells = &self->cells;
    if (!cells->count) {
        return text_format(owner, "not measured (%s)", why_left_out(owner, self));
    }
    return text_format(
        owner, "%s%s%s%s", answer_phrase(owner, speed, noise),
        cells->spec->metric == METRIC_CPU ? " by CPU time" : "",
        cells->count > 1 ? text_format(owner, "; ahead in %zu of %zu cells", ahead, cells->count) : "",
        cells->left_out
            ? text_format(owner, "; %zu left out (%s)", cells->left_out, why_left_out(owner, self))
            : "");
}

// Plots each cell's own ratio, and returns how many of those are above 1.
static size_t plot_cells(arena *owner, const contrast *cells, const char *name, plot *figure) {
    size_t ahead = 0;
    for (size_t index = 0; index < cells->count; index++) {
        contrast one = *cells;
        one.pairs = &cells->pairs[index];
        one.count = 1;
        const double ratio = contrast_estimate(&one, CONFIDENCE).ratio;
        ahead += ratio > 1;
        if (isfinite(ratio) && ratio > 0) {
            plot_add(owner, figure, "", name, "one cell", ratio, 1);
        }
    }
    return ahead;
}

// A suite sets the threads of its own routes, and cannot set a guest's.
static void note_threads(document *self, const matchup *sides, const contrast *cells) {
    static const double NOTICEABLE = 1.3;
    summary ours = {0}, theirs = {0};
    for (size_t index = 0; route_is_guest(sides->route) && index < cells->count; index++) {
        cell_summarise(cells->pairs[index].route, METRIC_BUSY, &ours);
        cell_summarise(cells->pairs[index].baseline, METRIC_BUSY, &theirs);
    }
    if (!self->busy && ours.mean > NOTICEABLE && ours.mean > NOTICEABLE * theirs.mean &&
        json_has_string(json_object_get(json_object_get(self->data->machine, "suite"), "options"), "-j1")) {
        string_list_add_once(self->memory, &self->warnings,
                             text_format(self->memory,
                                         "%s used %.1f CPUs at a time, and this suite gives czgrep one "
                                         "thread. `--cpus 0` gives every route one CPU.",
                                         sides->route->name, ours.mean));
    }
}

static void add_matchup(document *self, const matchup *sides, const run_noise *noise, table *out,
                        plot *figure) {
    arena *memory = self->memory;
    const contest held = hold(self, sides, sides->spec != NULL);
    const ratio_interval speed = contrast_estimate(&held.cells, CONFIDENCE);
    const char *names = text_format(memory, "%s against %s", sides->route->name, sides->baseline->name);
    const char *name = text_format(memory, "%s\nagainst %s", sides->route->words, sides->baseline->words);
    name = string_list_has(&figure->groups, name) ? names : name;
    note_threads(self, sides, &held.cells);
    const size_t ahead = plot_cells(memory, &held.cells, name, figure);
    if (isfinite(speed.ratio) && speed.ratio > 0) {
        plot_add(memory, figure, "", name, "all cells", speed.ratio,
                 isnan(speed.high) ? 1 : speed.high / speed.ratio);
    }
    if (out->cell_count < MOST_LINES * out->column_count) {
        document_add_answer(
            self, answer_sentence(memory, sides->route->words, sides->baseline->words, speed, noise),
            text_format(memory, "%s: %s", names, outcome_text(memory, &held, speed, noise, ahead)));
    }
    table_add(out, sides->route->name);
    table_add(out, sides->baseline->name);
    table_add(out, speed_verdict_name(speed_judge(speed, noise)));
    table_add(out, ratio_text(memory, speed.ratio));
    table_add(out, ratio_text(memory, speed.low));
    table_add(out, ratio_text(memory, speed.high));
    table_add_count(out, held.cells.count);
    table_add_count(out, ahead);
    table_add_count(out, held.cells.left_out);
    table_add(out, sides->route->label);
    table_add(out, sides->baseline->label);
}

static const char *lone_answer(const document *self) {
    const results *data = self->data;
    const route_list routes = document_routes(self, &(string_list){0}, KIND_PROCESS);
    ratio_summary times = {0};
    for (const cell *next = data->cells; next < END_OF(data->cells, data->cell_count); next++) {
        if (next->kind == KIND_PROCESS && cell_is_measured(next)) {
            ratio_summary_add(&times, cell_mean(next, METRIC_WALL));
        }
    }
    return times.logarithms.count
               ? text_format(self->memory, "%s takes %.3f %s; a second --route or a --tool gives a ratio",
                             routes.items[0]->name, geometric_mean(&times), metric_unit(METRIC_WALL))
               : "No whole process was timed, so there is no ratio";
}

void answer_add(document *self) {
    static const table_column columns[] = {
        {COLUMN_TEXT, "Route"},         {COLUMN_TEXT, "Baseline"},        {COLUMN_TEXT, "Verdict"},
        {COLUMN_NUMBER, "Speed"},       {COLUMN_NUMBER, "Low"},           {COLUMN_NUMBER, "High"},
        {COLUMN_NUMBER, "Cells"},       {COLUMN_NUMBER, "Cells ahead"},   {COLUMN_NUMBER, "Cells left out"},
        {COLUMN_TEXT, "Route's label"}, {COLUMN_TEXT, "Baseline's label"}};
    const table_spec spec = {
        .heading = {.name = "answer",
                    .title = "The answer as a table",
                    .note = "Low and High bound the 95% interval of the speed. It is over the rounds, so it "
                            "holds the machine's noise, and not the choice of corpora and patterns.",
                    .plot = "answer",
                    .plot_title = "Each route against its baselines",
                    .detail = true}};
    table *out = document_add_table(self, &spec.heading);
    plot *figure = document_add_plot(self, &spec, "answer");
    self->sections[self->section_count - 1].opens = true;
    figure->group_label = "";
    figure->value_label = "the baseline's time ÷ the route's; right of 1 the route is faster";
    string_list_add(self->memory, &figure->series, "one cell");
    string_list_add(self->memory, &figure->series, "all cells");
    for (size_t index = 0; index < COUNT_OF(columns); index++) {
        table_add_column(out, columns[index].type, columns[index].heading);
    }
    const run_noise noise = noise_of(self->data);
    const matchup_list all = matchups_choose(self);
    answer_add_floor(self, &noise);
    const char *start_up = start_up_warning(self->memory, self->data);
    if (start_up) {
        document_add_answer(self, start_up, NULL);
    }
    const size_t first = self->answer_count;
    for (size_t index = 0; index < all.count; index++) {
        add_matchup(self, &all.items[index], &noise, out, figure);
    }
    const size_t unsaid = all.count - (self->answer_count - first);
    if (unsaid || !all.count) {
        document_add_answer(self, NULL,
                            unsaid ? text_format(self->memory, "The report's table has %zu more", unsaid)
                                   : lone_answer(self));
    }
    self->answer_key =
        all.count ? "speed is the baseline's time over the route's, with its 95% interval" : NULL;
}

bool answer_is_settled(const document *self) {
    const run_noise noise = noise_of(self->data);
    const matchup_list all = matchups_choose(self);
    const bool floor_is_narrow = !(noise.control.high > NARROW * noise.control.ratio);
    bool settled = true;
    for (const matchup *next = all.items; !noise.busy && next < END_OF(all.items, all.count); next++) {
        const contest held = hold(self, next, next->spec != NULL);
        const ratio_interval speed = contrast_estimate(&held.cells, CONFIDENCE);
        const double margin = log(speed.high / speed.ratio);
        settled &= isnan(margin) || (margin <= log(NARROW) && floor_is_narrow) ||
                   fabs(log(speed.ratio)) > 3 * margin + log(noise.floor);
    }
    return settled;
}
