#include "harness/track/review.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "harness/track/chart.h"

enum { MOST_DRIFTS_SAID = 8, MOST_PLACES_SAID = 20, MOST_STEPS_A_PLACE = 3 };

// A step, or the drift of a series.
typedef struct {
    const series *source;
    size_t from, to; // builds
    double before, after;
} movement;

typedef struct {
    movement *items;
    size_t count;
} movement_list;

typedef struct {
    document *out;
    timeline history;
    step_list *steps; // of each series
    movement_list moves, drifts;
} review;

static double change_of(const movement *self) {
    return 100 * (self->after / self->before - 1);
}

// Rises before falls, and the largest of each first.
static int compare_movements(const void *left, const void *right) {
    const movement *one = left, *other = right;
    const double size = change_of(one), other_size = change_of(other);
    return (size > 0) != (other_size > 0) ? (size > 0 ? -1 : 1)
           : size != other_size           ? (fabs(size) > fabs(other_size) ? -1 : 1)
           : one->source != other->source ? (one->source < other->source ? -1 : 1)
                                          : (one->to > other->to) - (one->to < other->to);
}

static void sort_movements(movement_list *list) {
    if (list->count) {
        qsort(list->items, list->count, sizeof *list->items, compare_movements);
    }
}

// A series that began after the accepted build is held to its own first point.
static void study_series(review *self, size_t place, double drift_percent) {
    arena *memory = self->out->memory;
    const series *source = &self->history.all[place];
    const series_point *points = source->points;
    self->steps[place] = steps_find(memory, points, source->count, source->measure);
    for (size_t index = 0; index < self->steps[place].count; index++) {
        const level_step next = self->steps[place].items[index];
        *APPEND(memory, self->moves.items, self->moves.count) =
            (movement){source, points[next.at - 1].build, points[next.at].build, next.before, next.after};
    }
    size_t accepted = 0;
    while (accepted < source->count && points[accepted].build < self->history.accepted) {
        accepted++;
    }
    const size_t last = points[source->count - 1].build;
    if (last + 1 == self->history.build_count && accepted + 1 < source->count) {
        const level_drift found = drift_find(points, source->count, accepted, source->measure, drift_percent);
        if (found.is_over) {
            *APPEND(memory, self->drifts.items, self->drifts.count) =
                (movement){source, points[accepted].build, last, found.before, found.after};
        }
    }
}

static const char *describe(arena *owner, const movement *self) {
    const series *source = self->source;
    return text_format(owner, "%+.1f%% %s in %s on %s, pattern %s", change_of(self),
                       gate_metrics[source->measure].noun, source->route, source->corpus, source->pattern);
}

static const char *culprit(const review *self, const movement *step) {
    const build *from = &self->history.builds[step->from], *to = &self->history.builds[step->to];
    const uint64_t commits = timeline_distance(&self->history, step->from, step->to);
    return commits > 1 ? text_format(self->out->memory, "one of the %" PRIu64 " commits %s..%s", commits,
                                     from->name, to->name)
                       : text_format(self->out->memory, "commit %s%s%s", to->name, *to->subject ? ": " : "",
                                     to->subject);
}

static void say_drift(const review *self, double percent) {
    document *out = self->out;
    const timeline *history = &self->history;
    const char *last = history->builds[history->build_count - 1].name,
               *accepted = history->builds[history->accepted].name;
    document_add_answer(
        out,
        self->drifts.count
            ? text_format(out->memory,
                          "FAILED: in %zu of %zu series, the last build has drifted over %g%% above the "
                          "accepted build.",
                          self->drifts.count, history->series_count, percent)
            : text_format(out->memory,
                          "The last build is within %g%% of the accepted build, or within the noise.",
                          percent),
        NULL);
    for (size_t index = 0; index < self->drifts.count && index < MOST_DRIFTS_SAID; index++) {
        document_add_answer(out, NULL, describe(out->memory, &self->drifts.items[index]));
    }
    for (size_t index = 0; index < history->failures.count; index++) {
        document_add_answer(out, index ? NULL : "FAILED: the last build fails where an earlier one did not.",
                            history->failures.items[index]);
    }
    out->introduction =
        text_format(out->memory, "The ledger has %zu build%s. The last is %s, and the accepted one is %s.",
                    history->build_count, history->build_count == 1 ? "" : "s", last, accepted);
}

static bool same_place(const movement *one, const movement *other) {
    return one->from == other->from && one->to == other->to && (change_of(one) > 0) == (change_of(other) > 0);
}

// One entry for each commit or range, and for each direction.
static void say_steps(const review *self) {
    document *out = self->out;
    const movement *end = END_OF(self->moves.items, self->moves.count);
    size_t places = 0;
    for (const movement *next = self->moves.items; next < end; next++) {
        size_t earlier = 0, count = 0;
        for (const movement *other = self->moves.items; other < end; other++) {
            *(other < next ? &earlier : &count) += same_place(next, other);
        }
        if (earlier || ++places > MOST_PLACES_SAID) {
            continue;
        }
        document_add_answer(out,
                            text_format(out->memory, "A step %s in %zu series, at %s",
                                        change_of(next) > 0 ? "up" : "down", count, culprit(self, next)),
                            NULL);
        size_t said = 0;
        for (const movement *other = next;
             other < end && said < (change_of(next) > 0 ? MOST_STEPS_A_PLACE : 1); other++) {
            if (same_place(next, other)) {
                document_add_answer(out, NULL, describe(out->memory, other));
                said++;
            }
        }
    }
    if (!places || places > MOST_PLACES_SAID) {
        document_add_answer(out, places ? "The page has the smaller steps." : "No series has a step.", NULL);
    }
}

static void say_new_series(const review *self) {
    for (const series *next = self->history.all; next < END_OF(self->history.all, self->history.series_count);
         next++) {
        if (next->begun_by) {
            string_list_add_once(
                self->out->memory, &self->out->warnings,
                text_format(
                    self->out->memory,
                    "New series begin at %s, because the %s changed. No commit is blamed for the difference.",
                    self->history.builds[next->points->build].name, next->begun_by));
        }
    }
}

static table *begin_table(document *out, table_heading heading, const char *const *texts,
                          const char *const *numbers) {
    table *made = document_add_table(out, &heading);
    for (; *texts; texts++) {
        table_add_column(made, COLUMN_TEXT, *texts);
    }
    for (; *numbers; numbers++) {
        table_add_column(made, COLUMN_NUMBER, *numbers);
    }
    return made;
}

// A script can split a row at its commas as far as the change, since ids from git and these names have none.
static void add_movements(const review *self, table_heading heading, const movement_list *list) {
    arena *memory = self->out->memory;
    table *out = begin_table(self->out, heading, (const char *const[]){"From", "To", "Route", "Metric", NULL},
                             (const char *const[]){"Commits", "Change in %", "Before", "After", NULL});
    table_add_column(out, COLUMN_TEXT, "Corpus");
    table_add_column(out, COLUMN_TEXT, "Pattern");
    for (const movement *next = list->items; next < END_OF(list->items, list->count); next++) {
        const series *source = next->source;
        table_add(out, self->history.builds[next->from].name);
        table_add(out, self->history.builds[next->to].name);
        table_add(out, source->route);
        table_add(out, gate_metrics[source->measure].name);
        table_add_count(out, timeline_distance(&self->history, next->from, next->to));
        table_add(out, text_format(memory, "%.1f", change_of(next)));
        table_add(out, series_figure_text(memory, source->measure, next->before));
        table_add(out, series_figure_text(memory, source->measure, next->after));
        table_add(out, source->corpus);
        table_add(out, source->pattern);
    }
}

// A section for each metric, in which the series with steps come first.
static void add_series(const review *self, gate_metric measure) {
    arena *memory = self->out->memory;
    const metric_row *row = &gate_metrics[measure];
    table *out = begin_table(self->out,
                             (table_heading){.name = row->name,
                                             .title = row->title,
                                             .detail = true,
                                             .note = "In a plot, the triangle is the accepted build. A solid "
                                                     "line marks a step up, and a dashed one a step down."},
                             (const char *const[]){"Route", "Corpus", "Pattern", "Since", NULL},
                             (const char *const[]){"Builds", "First", "Last", "Steps", NULL});
    char *markup = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&markup, &length);
    for (size_t turn = 0; stream && turn < 2 * self->history.series_count; turn++) {
        const size_t place = turn % self->history.series_count;
        const series *next = &self->history.all[place];
        if (next->measure != measure || (self->steps[place].count > 0) != (turn == place)) {
            continue;
        }
        chart_write(memory, stream, &self->history, next, &self->steps[place]);
        table_add(out, next->route);
        table_add(out, next->corpus);
        table_add(out, next->pattern);
        table_add(out, self->history.builds[next->points->build].name);
        table_add_count(out, next->count);
        table_add(out, series_figure_text(memory, measure, next->points->value));
        table_add(out, series_figure_text(memory, measure, next->points[next->count - 1].value));
        table_add_count(out, self->steps[place].count);
    }
    if (stream && fclose(stream) == 0) {
        self->out->sections[self->out->section_count - 1].markup =
            text_format(memory, "<div class=\"charts\">\n%s</div>\n", markup);
    }
    free(markup);
}

static void add_builds(const review *self) {
    table *out = begin_table(
        self->out, (table_heading){.name = "builds", .title = "The builds", .detail = true},
        (const char *const[]){"Commit", "Subject", "Accepted", NULL}, (const char *const[]){NULL});
    for (const build *next = self->history.builds;
         next < END_OF(self->history.builds, self->history.build_count); next++) {
        table_add(out, next->name);
        table_add(out, next->subject);
        table_add(out, next->is_accepted ? "yes" : "");
    }
}

bool review_build(workspace *space, const ledger *source, double drift_percent, document *out) {
    *out = (document){.memory = &space->memory, .title = "Performance, commit by commit"};
    string_list_add_all(out->memory, &out->warnings, &source->notes);
    review self = {.out = out, .history = timeline_of(space, source)};
    self.steps = arena_new(out->memory, self.history.series_count + 1, sizeof *self.steps);
    for (size_t place = 0; place < self.history.series_count; place++) {
        study_series(&self, place, drift_percent);
    }
    sort_movements(&self.moves);
    sort_movements(&self.drifts);
    say_new_series(&self);
    say_drift(&self, drift_percent);
    say_steps(&self);
    add_movements(&self,
                  (table_heading){.name = "drift", .title = "Drift since the accepted build", .detail = true},
                  &self.drifts);
    add_movements(&self,
                  (table_heading){.name = "steps",
                                  .title = "Steps",
                                  .detail = true,
                                  .note = "The change lies in the commits after From, up to To."},
                  &self.moves);
    for (gate_metric measure = 0; measure < GATE_METRIC_END; measure++) {
        add_series(&self, measure);
    }
    add_builds(&self);
    document_drop_empty(out);
    return !self.drifts.count && !self.history.failures.count;
}
