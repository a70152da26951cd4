#include "harness/report/matchups.h"

#include "harness/results/troubles.h"
#include "harness/support/json.h"

enum { FEW_ROUTES = 4 };

static void add(const document *report, matchup next, matchup_list *list) {
    for (const matchup *known = list->items; known < END_OF(list->items, list->count); known++) {
        if (known->route == next.route && known->baseline == next.baseline) {
            return;
        }
    }
    if (next.route != next.baseline) {
        *APPEND(report->memory, list->items, list->count) = next;
    }
}

static bool is_time(const table_spec *spec) {
    return spec->cells == KIND_PROCESS &&
           (spec->metric == METRIC_WALL || spec->metric == METRIC_CPU || spec->metric == METRIC_ELAPSED);
}

static void add_tables(const document *report, const char *kind, matchup_list *list) {
    const json_t *tables = json_object_get(json_object_get(report->data->machine, "suite"), "tables");
    for (size_t index = 0; index < json_array_size(tables); index++) {
        table_spec *spec = arena_new(report->memory, 1, sizeof *spec);
        cz_error ignored;
        if (!table_spec_parse(report->memory, json_array_get(tables, index), spec, &ignored) ||
            !text_equal(spec->kind, kind) || !is_time(spec) || !spec->baselines.count) {
            continue;
        }
        const route_list routes = document_routes(report, &spec->routes, KIND_PROCESS);
        const route_list baselines = document_routes(report, &spec->baselines, KIND_PROCESS);
        for (size_t place = 0; place < routes.count * baselines.count; place++) {
            add(report,
                (matchup){routes.items[place / baselines.count], baselines.items[place % baselines.count],
                          spec},
                list);
        }
    }
}

static bool takes_part(const matchup_list *list, const entry *route, bool as_subject) {
    bool found = false;
    for (const matchup *next = list->items; next < END_OF(list->items, list->count); next++) {
        found = found || next->route == route || (!as_subject && next->baseline == route);
    }
    return found;
}

static bool shares_a_cell(const results *data, const entry *route, const entry *other) {
    for (const cell *next = data->cells; next < END_OF(data->cells, data->cell_count); next++) {
        if (next->kind == KIND_PROCESS && next->route == route &&
            results_cell(data, KIND_PROCESS, next->corpus, other, next->pattern)) {
            return true;
        }
    }
    return false;
}

// The route to set against `baseline`: for choice one that shares its cells, is czgrep's, reads the same
// format, and is already a subject of the answer, in that order of weight.
static const entry *opponent_of(const document *report, const route_list *routes, const matchup_list *list,
                                const entry *baseline) {
    const entry *best = NULL;
    int best_score = -1;
    for (size_t index = 0; index < routes->count; index++) {
        const entry *next = routes->items[index];
        const bool same_format = text_equal(json_text_or(next->record, "format", ""),
                                            json_text_or(baseline->record, "format", ""));
        const int score = 8 * shares_a_cell(report->data, next, baseline) + 4 * !route_is_peer(next) +
                          2 * (same_format && route_is_peer(baseline)) + takes_part(list, next, true);
        if (next != baseline && score > best_score) {
            best = next;
            best_score = score;
        }
    }
    return best;
}

// Guests come first.
static matchup_list against_one(const document *report, const route_list *routes, const entry *baseline) {
    matchup_list list = {0};
    for (size_t turn = 0; turn < 2; turn++) {
        for (size_t index = 0; index < routes->count; index++) {
            if (route_is_guest(routes->items[index]) == (turn == 0)) {
                add(report, (matchup){routes->items[index], baseline, NULL}, &list);
            }
        }
    }
    return list;
}

// A guest is the method under test, and meets the baselines that the suite's own methods meet. Where those
// are rivals of czgrep, an outside program is one more of them.
static void add_guest(const document *report, const route_list *routes, const entry *guest,
                      matchup_list *list) {
    const json_t *tables = json_object_get(json_object_get(report->data->machine, "suite"), "tables");
    const size_t before = list->count;

    for (size_t index = 0; index < json_array_size(tables); index++) {
        const json_t *next = json_array_get(tables, index), *names = json_object_get(next, "baselines");
        for (size_t place = 0;
             text_equal(json_text_or(next, "kind", ""), "answer") && place < json_array_size(names);
             place++) {
            const char *name = json_string_value(json_array_get(names, place));
            const entry *baseline = name ? entry_named(&report->data->routes, name) : NULL;

            if (baseline && !(route_is_peer(guest) && route_is_peer(baseline)) &&
                shares_a_cell(report->data, guest, baseline)) {
                add(report, (matchup){guest, baseline, NULL}, list);
            }
        }
    }
    if (list->count == before && !route_is_peer(guest) && routes->count > 1) {
        add(report, (matchup){guest, opponent_of(report, routes, list, guest), NULL}, list);
    }
}

matchup_list matchups_choose(const document *report) {
    static const char *const kinds[] = {"answer", "ratios", "speedups"};
    const route_list routes = document_routes(report, &(string_list){0}, KIND_PROCESS);
    const entry *chosen = entry_named(
        &report->data->routes, json_text_or(json_object_get(report->data->machine, "suite"), "baseline", ""));
    if (chosen) {
        return against_one(report, &routes, chosen);
    }
    matchup_list list = {0};
    for (size_t index = 0; !list.count && index < COUNT_OF(kinds); index++) {
        add_tables(report, kinds[index], &list);
    }
    const bool takes_all = !list.count || routes.count <= FEW_ROUTES;
    for (size_t index = 0; index < routes.count; index++) {
        if (route_is_guest(routes.items[index])) {
            add_guest(report, &routes, routes.items[index], &list);
        }
    }
    // Peers first, so that czgrep's routes become the subjects. Among those, a suite lists its baselines
    // first.
    for (size_t step = 0; routes.count > 1 && step < 2 * routes.count; step++) {
        const entry *next = routes.items[step % routes.count];
        if (route_is_peer(next) == (step < routes.count) &&
            (takes_all || route_is_tool(next) || route_is_guest(next)) && !takes_part(&list, next, false)) {
            add(report, (matchup){opponent_of(report, &routes, &list, next), next, NULL}, &list);
        }
    }
    return list;
}
