#include "harness/measure/shard.h"

#include "harness/support/corpus_name.h"
#include "harness/support/json.h"

static bool names_route(const json_t *table, const char *name) {
    static const char *const lists[] = {"routes", "baselines"};
    bool found = !json_object_get(table, "routes");
    for (size_t list = 0; list < COUNT_OF(lists); list++) {
        const json_t *names = json_object_get(table, lists[list]);
        for (size_t index = 0; index < json_array_size(names); index++) {
            const char *listed = json_string_value(json_array_get(names, index));
            found = found || (listed && text_equal(listed, name));
        }
    }
    return found;
}

// A route without a pattern, such as a decoder, has one cell that stands against every pattern's.
static bool compares_all_patterns(const plan *suite, const json_t *table) {
    bool with = false, without = false;
    for (size_t index = 0; index < suite->route_count; index++) {
        const route *way = suite->routes[index];
        *(way->takes_pattern ? &with : &without) |= names_route(table, way->name);
    }
    return with && without && !text_equal(json_text_or(table, "kind", ""), "cells");
}

// The cells of one corpus, with its prefixes, that have the same answer here stay together.
static const char *company_of(const plan *suite, const char *pattern_id) {
    const char *company = pattern_id;
    for (size_t index = 0; index < json_array_size(suite->tables); index++) {
        const json_t *table = json_array_get(suite->tables, index);
        const char *baseline = json_text_or(table, "baseline_pattern", NULL),
                   *own = json_text_or(table, "pattern", NULL);
        if (compares_all_patterns(suite, table) || (baseline && !own)) {
            return "";
        }
        if (baseline && (text_equal(baseline, pattern_id) || text_equal(own, pattern_id))) {
            company = "";
        }
    }
    return company;
}

void shard_select(arena *owner, const plan *suite, shard part, schedule *cells) {
    if (!part.count) {
        return;
    }
    string_list units = {0};
    size_t kept = 0;
    for (size_t index = 0; index < cells->count; index++) {
        const run_key key = trial_key(&cells->cells[index].trial);
        const char *unit =
            text_format(owner, "%s/%s", corpus_stem(owner, key.corpus), company_of(suite, key.pattern_id));
        const size_t place = string_list_find(&units, unit);
        if (place == units.count) {
            string_list_add(owner, &units, unit);
        }
        if (place % part.count == part.number - 1) {
            cells->cells[kept++] = cells->cells[index];
        }
    }
    cells->count = kept;
}
