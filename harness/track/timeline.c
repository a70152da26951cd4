#include "harness/track/timeline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "harness/support/json.h"

static const struct {
    const char *key, *noun;
    bool is_of_cell;
    pass_kind only; // PASS_END for all
} conditions[CONDITIONS] = {
    {"compiler", "compiler", false, PASS_END}, {"cpu", "CPU", false, PASS_END},
    {"system", "system", false, PASS_END},     {"input", "corpus", true, PASS_END},
    {"command", "cell", true, PASS_END},       {"counter", "counter", false, PASS_INSTRUCTIONS},
    {"anchor", "anchor", false, PASS_TIME}};

typedef struct {
    const json_t *record;
    size_t line, turn; // in the file; and in time, of its commit's first record
    uint64_t position;
} placed_record;

static const char *id_of(const json_t *record) {
    return json_text_or(record, "hash", json_text_or(record, "commit", ""));
}

static int compare_numbers(uint64_t one, uint64_t other) {
    return (one > other) - (one < other);
}

// Times in UTC sort as text.
static int compare_times(const void *left, const void *right) {
    const placed_record *one = left, *other = right;
    const int order =
        strcmp(json_text_or(one->record, "recorded", ""), json_text_or(other->record, "recorded", ""));
    return order ? order : compare_numbers(one->line, other->line);
}

static int compare_places(const void *left, const void *right) {
    const placed_record *one = left, *other = right;
    return one->position != other->position ? compare_numbers(one->position, other->position)
           : one->turn != other->turn       ? compare_numbers(one->turn, other->turn)
                                            : compare_times(left, right);
}

// Bisecting and merging leave the lines in any order. A commit's later records stay with its first.
static placed_record *sort_records(arena *owner, const ledger *source) {
    placed_record *all = arena_new(owner, source->count, sizeof *all);
    for (size_t line = 0; line < source->count; line++) {
        all[line] = (placed_record){.record = source->records[line], .line = line};
    }
    qsort(all, source->count, sizeof *all, compare_times);
    uint64_t latest = 0;
    for (size_t index = 0; index < source->count; index++) {
        placed_record *next = &all[index];
        while (!text_equal(id_of(all[next->turn].record), id_of(next->record))) {
            next->turn++;
        }
        next->position =
            next->turn < index ? all[next->turn].position : json_count_or(next->record, "position", latest);
        latest = next->position > latest ? next->position : latest;
    }
    qsort(all, source->count, sizeof *all, compare_places);
    return all;
}

static void add_build(arena *owner, const placed_record *from, timeline *self) {
    const char *id = id_of(from->record), *given = json_text_or(from->record, "commit", "");
    if (!self->build_count || !text_equal(self->builds[self->build_count - 1].id, id)) {
        *APPEND(owner, self->builds, self->build_count) =
            (build){id,
                    text_after(id, given) ? given : text_format(owner, "%s (%.12s)", given, id),
                    json_text_or(from->record, "subject", ""),
                    from->position,
                    json_object_get(from->record, "position") != NULL,
                    false};
    }
    if (self->build_count == 1 || json_is_true(json_object_get(from->record, "accepted"))) {
        self->accepted = self->build_count - 1;
        self->builds[self->accepted].is_accepted = true;
    }
}

static const char *cell_name(arena *owner, const json_t *figures) {
    return text_format(owner, "%s on %s, pattern %s", json_text_or(figures, "route", ""),
                       json_text_or(figures, "corpus", ""), json_text_or(figures, "pattern", ""));
}

// `places` maps a series' key to its place, and a cell and metric to that of its latest series.
static series *series_for(arena *owner, const json_t *record, const json_t *figures, gate_metric measure,
                          json_t *places, timeline *self) {
    series wanted = {json_text_or(figures, "route", ""), json_text_or(figures, "corpus", ""),
                     json_text_or(figures, "pattern", ""), .measure = measure};
    for (size_t index = 0; index < CONDITIONS; index++) {
        const bool applies =
            conditions[index].only == PASS_END || conditions[index].only == gate_metrics[measure].pass;
        wanted.conditions[index] =
            applies ? json_text_or(conditions[index].is_of_cell ? figures : record, conditions[index].key, "")
                    : "";
    }
    arena scratch = {0};
    const char *name = text_format(&scratch, "%s\n%d", cell_name(&scratch, figures), (int)measure);
    const char *key =
        text_format(&scratch, "%s\n%s", name,
                    string_list_join(&scratch, &(string_list){wanted.conditions, CONDITIONS}, "\n"));
    const size_t place = json_count_or(places, key, self->series_count),
                 earlier = json_count_or(places, name, place);
    if (place == self->series_count) {
        string_list changes = {0};
        for (size_t index = 0; earlier < place && index < CONDITIONS; index++) {
            if (!text_equal(self->all[earlier].conditions[index], wanted.conditions[index])) {
                string_list_add(owner, &changes, conditions[index].noun);
            }
        }
        wanted.begun_by = changes.count ? string_list_join(owner, &changes, " and ") : NULL;
        *APPEND(owner, self->all, self->series_count) = wanted;
    }
    json_object_set_new(places, key, json_integer((json_int_t)place));
    json_object_set_new(places, name, json_integer((json_int_t)place));
    arena_free(&scratch);
    return &self->all[place];
}

// A later record of one build replaces the figures of an earlier one.
static void add_figures(arena *owner, const json_t *record, const json_t *figures, json_t *places,
                        timeline *self) {
    for (gate_metric measure = 0; measure < GATE_METRIC_END; measure++) {
        const json_t *pair = json_object_get(figures, gate_metrics[measure].name);
        const series_point next = {self->build_count - 1, json_number_value(json_array_get(pair, 0)),
                                   fabs(json_number_value(json_array_get(pair, 1)))};
        if (next.value > 0) {
            series *home = series_for(owner, record, figures, measure, places, self);
            const bool is_again = home->count && home->points[home->count - 1].build == next.build;
            *(is_again ? &home->points[home->count - 1] : APPEND(owner, home->points, home->count)) = next;
        }
    }
}

timeline timeline_of(workspace *space, const ledger *source) {
    arena *memory = &space->memory;
    const placed_record *sorted = sort_records(memory, source);
    json_t *places = workspace_keep(space, json_object()), *worked = workspace_keep(space, json_object()),
           *failing = workspace_keep(space, json_object());
    timeline self = {0};
    for (const placed_record *next = sorted; next < sorted + source->count; next++) {
        const json_t *cells = json_object_get(next->record, "cells");
        const size_t builds = self.build_count;
        add_build(memory, next, &self);
        if (self.build_count > builds) {
            json_object_clear(failing);
        }
        if (json_is_true(json_object_get(next->record, "accepted"))) {
            json_object_clear(worked);
        }
        for (size_t index = 0; index < json_array_size(cells); index++) {
            const json_t *figures = json_array_get(cells, index);
            const char *name = cell_name(memory, figures), *status = json_text_or(figures, "status", NULL);
            add_figures(memory, next->record, figures, places, &self);
            if (!status) {
                json_object_set_new(worked, name, json_true());
                json_object_del(failing, name);
            } else if (json_object_get(worked, name)) {
                json_object_set_new(failing, name, json_string(status));
            }
        }
    }
    for (void *item = json_object_iter(failing); item; item = json_object_iter_next(failing, item)) {
        string_list_add(memory, &self.failures,
                        text_format(memory, "%s: %s", json_object_iter_key(item),
                                    json_string_value(json_object_iter_value(item))));
    }
    return self;
}

uint64_t timeline_distance(const timeline *self, size_t earlier, size_t later) {
    const build *first = &self->builds[earlier], *last = &self->builds[later];
    const uint64_t by_git = first->has_position && last->has_position ? last->position - first->position : 0;
    return by_git > later - earlier ? by_git : later - earlier;
}
