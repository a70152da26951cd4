// The definition of a table, as a suite gives it.
#include "harness/report/document.h"
#include "harness/support/json.h"

typedef struct {
    const char *name, *unit;
    int decimals;
    bool per_megabyte;
} metric_style;

static const metric_style metrics[METRIC_END] = {
    [METRIC_WALL] = {"wall", "ms per uncompressed MB", 3, true},
    [METRIC_CPU] = {"cpu", "ms of CPU time per uncompressed MB", 3, true},
    [METRIC_ELAPSED] = {"elapsed", "ms", 2, false},
    [METRIC_MEMORY] = {"memory", "MB of peak resident memory", 1, false},
    [METRIC_RATIO] = {"ratio", "text bytes per compressed byte", 3, true},
    [METRIC_INSPECTED] = {"inspected", "characters inspected per 100 of text", 1, true},
    [METRIC_BUSY] = {"busy", "busy CPUs: CPU time over elapsed time", 2, false},
};

const char *metric_unit(metric measure) {
    return metrics[measure].unit;
}

int metric_decimals(metric measure) {
    return metrics[measure].decimals;
}

static bool parse_grouping(const char *what, const char *name, grouping *by, cz_error *error) {
    static const char *const names[GROUPING_END] = {"byte_streams", "char_streams", "both"};
    for (*by = 0; *by < GROUPING_END; (*by)++) {
        if (!name || text_equal(names[*by], name)) {
            return true;
        }
    }
    return error_set(error, ERROR_USAGE, "%s: by is byte_streams, char_streams or both", what);
}

static bool check_numbers(const char *what, const json_t *array, cz_error *error) {
    bool sound = !array || json_is_array(array);
    for (size_t index = 0; index < json_array_size(array); index++) {
        sound = sound && json_is_integer(json_array_get(array, index));
    }
    return sound ||
           error_set(error, ERROR_USAGE, "%s: numbers of streams come as an array of integers", what);
}

static bool check_ranges(const char *what, json_t *ranges, cz_error *error) {
    bool sound = !ranges || json_is_object(ranges);
    for (void *item = json_object_iter(ranges); item; item = json_object_iter_next(ranges, item)) {
        double lowest, highest;
        sound = sound && json_unpack(json_object_iter_value(item), "[FF!]", &lowest, &highest) == 0;
    }
    return sound ||
           error_set(error, ERROR_USAGE, "%s: where and claims map names to [lowest, highest]", what);
}

static bool replace_strings(arena *owner, const json_t *array, string_list *list, cz_error *error) {
    *list = array ? (string_list){0} : *list;
    return json_strings(owner, array, "steps", list, error);
}

bool table_spec_add_step(arena *owner, json_t *step, table_spec *spec, cz_error *error) {
    const char *text;
    json_t *routes = NULL, *baselines = NULL, *sizes = NULL;
    return json_fields(step, "steps", error, "{s:s s?s s?o s?o s?o !}", "label", &text, "change", &text,
                       "routes", &routes, "baselines", &baselines, "sizes", &sizes) &&
           replace_strings(owner, sizes, &spec->sizes, error) &&
           replace_strings(owner, routes, &spec->routes, error) &&
           replace_strings(owner, baselines, &spec->baselines, error);
}

// Takes the keys that contrast.h reads, and those that choose patterns by their paper, out of `rest`.
static bool parse_contrast_keys(arena *owner, const char *what, json_t *rest, table_spec *spec,
                                cz_error *error) {
    static const char *const keys[] = {"patterns", "streams",    "stand_ins",  "stages",
                                       "each",     "operations", "percentile", "steps"};
    json_t *patterns = NULL, *stand_ins = NULL, *stages = NULL, *each = NULL;
    const char *streams = "measured";
    int percentile = 50;
    bool ok = json_fields(rest, what, error, "{s?o s?s s?o s?o s?o s?s s?i s?o}", keys[0], &patterns, keys[1],
                          &streams, keys[2], &stand_ins, keys[3], &stages, keys[4], &each, keys[5],
                          &spec->operations, keys[6], &percentile, keys[7], &spec->steps) &&
              json_strings(owner, patterns, what, &spec->patterns, error) &&
              json_strings(owner, stand_ins, what, &spec->stand_ins, error) &&
              json_strings(owner, stages, what, &spec->stages, error) &&
              json_strings(owner, each, what, &spec->each, error);
    spec->percentile = (uint32_t)percentile;
    spec->published_streams = text_equal(streams, "published");
    for (size_t index = 0; ok && index < json_array_size(spec->steps); index++) {
        table_spec trial = *spec;
        ok = table_spec_add_step(owner, json_array_get(spec->steps, index), &trial, error);
    }
    for (size_t index = 0; index < COUNT_OF(keys); index++) {
        json_object_del(rest, keys[index]);
    }
    return ok && (spec->published_streams || text_equal(streams, "measured") ||
                  error_set(error, ERROR_USAGE, "%s: streams is measured or published", what));
}

static bool parse_table_keys(arena *owner, const char *what, json_t *definition, table_spec *spec,
                             cz_error *error) {
    const char *cells = cell_kind_name(KIND_PROCESS), *measure = metrics[METRIC_WALL].name, *by = NULL;
    json_t *routes = NULL, *baselines = NULL, *regexsets = NULL, *corpora = NULL, *sizes = NULL,
           *decoders = NULL;
    int detail = 0, median = 0;
    if (!json_fields(
            definition, what, error,
            "{s:s s:s s:s s?s s?o s?o s?o s?o s?o s?o s?s s?s s?s s?s s?s s?F s?s s?s s?s s?o s?o s?b "
            "s?o s?o s?s s?s s?o s?o s?b !}",
            "kind", &spec->kind, "name", &spec->name, "title", &spec->title, "note", &spec->note, "routes",
            &routes, "baselines", &baselines, "regexsets", &regexsets, "corpora", &corpora, "byte_streams",
            &spec->byte_streams, "char_streams", &spec->char_streams, "by", &by, "cells", &cells, "metric",
            &measure, "pattern", &spec->pattern, "baseline_pattern", &spec->baseline_pattern, "tolerance",
            &spec->tolerance, "published", &spec->published, "plot", &spec->plot, "plot_title",
            &spec->plot_title, "counterparts", &spec->counterparts, "columns", &spec->columns, "detail",
            &detail, "sizes", &sizes, "decoders", &decoders, "x", &spec->x, "panels", &spec->panels, "where",
            &spec->where, "claims", &spec->claims, "median", &median) ||
        !json_strings(owner, sizes, what, &spec->sizes, error) ||
        !json_strings(owner, decoders, what, &spec->decoders, error) ||
        !check_ranges(what, spec->where, error) || !check_ranges(what, spec->claims, error) ||
        !json_strings(owner, routes, what, &spec->routes, error) ||
        !json_strings(owner, baselines, what, &spec->baselines, error) ||
        !json_strings(owner, regexsets, what, &spec->regexsets, error) ||
        !json_strings(owner, corpora, what, &spec->corpora, error) ||
        !check_numbers(what, spec->byte_streams, error) || !check_numbers(what, spec->char_streams, error) ||
        !parse_grouping(what, by, &spec->by, error) || !cell_kind_from_name(cells, &spec->cells, error)) {
        return false;
    }
    spec->detail = detail;
    spec->median = median;
    while (spec->metric < METRIC_END && !text_equal(metrics[spec->metric].name, measure)) {
        spec->metric++;
    }
    if (spec->metric == METRIC_END || (spec->cells == KIND_COMPILE && metrics[spec->metric].per_megabyte)) {
        return error_set(error, ERROR_USAGE, "%s: %s cells have no metric '%s'", what, cells, measure);
    }
    return (text_is_name(spec->name) && (!spec->plot || text_is_name(spec->plot))) ||
           error_set(error, ERROR_USAGE, "%s: name and plot are made of letters, digits and \"._-\"", what);
}

bool table_spec_parse(arena *owner, json_t *definition, table_spec *spec, cz_error *error) {
    *spec = (table_spec){.note = "", .pattern = "", .baseline_pattern = "", .x = "", .panels = ""};
    const char *what = text_format(owner, "table '%s'", json_text_or(definition, "name", ""));
    // The copy shares its values with the definition, so they outlive it.
    json_t *rest = json_is_object(definition) ? json_copy(definition) : json_incref(definition);
    const bool ok = parse_contrast_keys(owner, what, rest, spec, error) &&
                    parse_table_keys(owner, what, rest, spec, error);
    json_decref(rest);
    return ok;
}

static bool within(json_t *ranges, const entry *pattern) {
    bool inside = true;
    for (void *item = json_object_iter(ranges); item; item = json_object_iter_next(ranges, item)) {
        const json_t *range = json_object_iter_value(item);
        const double value = entry_parameter(pattern, json_object_iter_key(item));
        inside = inside && value >= json_number_value(json_array_get(range, 0)) &&
                 value <= json_number_value(json_array_get(range, 1));
    }
    return inside;
}

bool table_spec_covers(const table_spec *spec, const entry *pattern) {
    if (!pattern) {
        return true;
    }
    const json_t *sets = json_object_get(pattern->record, "regexsets");
    bool covered = !spec->regexsets.count;
    for (size_t index = 0; !covered && index < json_array_size(sets); index++) {
        const char *name = json_string_value(json_array_get(sets, index));
        covered = name && string_list_find(&spec->regexsets, name) < spec->regexsets.count;
    }
    return covered && within(spec->where, pattern) &&
           (!*spec->pattern || text_equal(spec->pattern, pattern->name)) &&
           (!spec->patterns.count ||
            string_list_find(&spec->patterns, pattern->name) < spec->patterns.count) &&
           json_allows(spec->byte_streams, streams_of(spec, pattern, "byte_streams")) &&
           json_allows(spec->char_streams, streams_of(spec, pattern, "char_streams"));
}
