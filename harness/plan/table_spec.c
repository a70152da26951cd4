#include "harness/plan/table_spec.h"

#include <string.h>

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

typedef enum { TEXT, NAME, CHOICE, NUMBER, SWITCH, OBJECT, TEXTS, INTEGERS, RANGES, STEPS } value_type;

static const char *const expectations[] = {
    [TEXT] = "a string in double quotes",
    [NAME] = "a name made of letters, digits and \"._-\"",
    [NUMBER] = "a number",
    [SWITCH] = "true or false",
    [OBJECT] = "an object in braces",
    [TEXTS] = "an array of strings",
    [INTEGERS] = "an array of integers",
    [RANGES] = "an object that maps names to [lowest, highest]",
    [STEPS] = ("an array of objects, each with a label and any of words, change, routes, baselines, sizes, "
               "corpora and cells")};

typedef struct {
    const char *name;
    value_type type;
    bool required;
    const char *choices; // each with a space on both sides
} key_rule;

// clang-format off
static const key_rule table_keys[] = {
    {"kind", TEXT, true, NULL}, {"name", NAME, true, NULL}, {"title", TEXT, true, NULL},
    {.name = "note", TEXT}, {.name = "plot", NAME}, {.name = "plot_title", TEXT}, {.name = "detail", SWITCH},
    {.name = "routes", TEXTS}, {.name = "baselines", TEXTS}, {.name = "cells", TEXT}, {.name = "metric", TEXT},
    // The filter.
    {.name = "regexsets", TEXTS}, {.name = "corpora", TEXTS}, {.name = "sizes", TEXTS},
    {.name = "patterns", TEXTS}, {.name = "pattern", TEXT}, {.name = "where", RANGES},
    {.name = "byte_streams", INTEGERS}, {.name = "char_streams", INTEGERS},
    {"streams", CHOICE, false, " measured published "},
    // Those of single kinds.
    {"by", CHOICE, false, " byte_streams char_streams both "},
    {.name = "published", TEXT}, {.name = "counterparts", OBJECT}, {.name = "columns", OBJECT},
    {.name = "baseline_pattern", TEXT}, {.name = "tolerance", NUMBER}, {.name = "median", SWITCH},
    {.name = "decoders", TEXTS}, {.name = "x", TEXT}, {.name = "panels", TEXT}, {.name = "claims", RANGES},
    {.name = "stand_ins", TEXTS}, {.name = "stages", TEXTS}, {.name = "each", TEXTS},
    {.name = "operations", TEXT}, {.name = "percentile", NUMBER}, {.name = "steps", STEPS},
    {.name = "pooled", SWITCH}, {0}};

static const key_rule step_keys[] = {
    {"label", TEXT, true, NULL}, {.name = "words", TEXT}, {.name = "change", TEXT}, {.name = "routes", TEXTS},
    {.name = "baselines", TEXTS}, {.name = "sizes", TEXTS}, {.name = "corpora", TEXTS},
    {"cells", CHOICE, false, " process profile "}, {0}};
// clang-format on

static const char *fault_in(arena *owner, json_t *object, const key_rule *rules);

static bool is_of_type(arena *owner, const key_rule *rule, json_t *value) {
    const char *text = json_string_value(value);
    bool sound = rule->type == RANGES ? json_is_object(value) : json_is_array(value);
    for (void *item = json_object_iter(value); item; item = json_object_iter_next(value, item)) {
        double lowest, highest;
        sound = sound && json_unpack(json_object_iter_value(item), "[FF!]", &lowest, &highest) == 0;
    }
    for (size_t index = 0; index < json_array_size(value); index++) {
        json_t *item = json_array_get(value, index);
        sound = sound && (rule->type == TEXTS      ? json_is_string(item)
                          : rule->type == INTEGERS ? json_is_integer(item)
                                                   : !fault_in(owner, item, step_keys));
    }
    switch (rule->type) {
    case TEXT:
        return text != NULL;
    case NAME:
        return text && text_is_name(text);
    case CHOICE:
        return text && text_is_name(text) && strstr(rule->choices, text_format(owner, " %s ", text));
    case NUMBER:
        return json_is_number(value);
    case SWITCH:
        return json_is_boolean(value);
    case OBJECT:
        return json_is_object(value);
    default:
        return sound;
    }
}

// What is wrong with the object, or NULL.
static const char *fault_in(arena *owner, json_t *object, const key_rule *rules) {
    if (!json_is_object(object)) {
        return "expected an object in braces";
    }
    string_list known = {0};
    for (const key_rule *rule = rules; rule->name; rule++) {
        json_t *value = json_object_get(object, rule->name);
        string_list_add(owner, &known, rule->name);
        if (!value && rule->required) {
            return text_format(owner, "expected the key \"%s\"", rule->name);
        }
        if (value && !is_of_type(owner, rule, value)) {
            return text_format(owner, "\"%s\": expected %s%s", rule->name,
                               rule->choices ? "one of:" : expectations[rule->type],
                               rule->choices ? rule->choices : "");
        }
    }
    for (void *item = json_object_iter(object); item; item = json_object_iter_next(object, item)) {
        if (!string_list_has(&known, json_object_iter_key(item))) {
            return text_format(owner, "unknown key \"%s\"; expected one of: %s", json_object_iter_key(item),
                               string_list_join(owner, &known, ", "));
        }
    }
    return NULL;
}

static string_list list_or(arena *owner, const json_t *object, const char *key, string_list otherwise) {
    const json_t *array = json_object_get(object, key);
    string_list list = {0};
    cz_error checked;
    json_strings(owner, array, key, &list, &checked);
    return array ? list : otherwise;
}

json_t *table_spec_value(const table_spec *spec, const char *key) {
    return json_object_get(spec->definition, key);
}

const char *table_spec_text(const table_spec *spec, const char *key) {
    return json_text_or(spec->definition, key, "");
}

string_list table_spec_list(arena *owner, const table_spec *spec, const char *key) {
    return list_or(owner, spec->definition, key, (string_list){0});
}

table_spec table_spec_step(arena *owner, const table_spec *spec, const json_t *step) {
    table_spec own = *spec;
    own.routes = list_or(owner, step, "routes", own.routes);
    own.baselines = list_or(owner, step, "baselines", own.baselines);
    own.filter.sizes = list_or(owner, step, "sizes", own.filter.sizes);
    own.filter.corpora = list_or(owner, step, "corpora", own.filter.corpora);
    cz_error checked;
    cell_kind_from_name(json_text_or(step, "cells", cell_kind_name(own.cells)), &own.cells, &checked);
    return own;
}

bool table_spec_parse(arena *owner, json_t *definition, table_spec *spec, cz_error *error) {
    *spec = (table_spec){.kind = "", .definition = definition};
    const char *name = table_spec_text(spec, "name"), *fault = fault_in(owner, definition, table_keys);
    if (fault) {
        return error_set(error, ERROR_USAGE, "table '%s': %s", name, fault);
    }
    spec->kind = table_spec_text(spec, "kind");
    spec->heading = (table_heading){name,
                                    table_spec_text(spec, "title"),
                                    table_spec_text(spec, "note"),
                                    json_text_or(definition, "plot", NULL),
                                    json_text_or(definition, "plot_title", NULL),
                                    json_is_true(table_spec_value(spec, "detail"))};
    spec->filter = (cell_filter){table_spec_list(owner, spec, "regexsets"),
                                 table_spec_list(owner, spec, "corpora"),
                                 table_spec_list(owner, spec, "sizes"),
                                 table_spec_list(owner, spec, "patterns"),
                                 table_spec_text(spec, "pattern"),
                                 table_spec_value(spec, "where"),
                                 table_spec_value(spec, "byte_streams"),
                                 table_spec_value(spec, "char_streams"),
                                 text_equal(table_spec_text(spec, "streams"), "published")};
    spec->routes = table_spec_list(owner, spec, "routes");
    spec->baselines = table_spec_list(owner, spec, "baselines");
    const char *cells = json_text_or(definition, "cells", cell_kind_name(KIND_PROCESS));
    const char *measure = json_text_or(definition, "metric", metrics[METRIC_WALL].name);
    while (spec->metric < METRIC_END && !text_equal(metrics[spec->metric].name, measure)) {
        spec->metric++;
    }
    return cell_kind_from_name(cells, &spec->cells, error) &&
           ((spec->metric < METRIC_END &&
             !(spec->cells == KIND_COMPILE && metrics[spec->metric].per_megabyte)) ||
            error_set(error, ERROR_USAGE, "table '%s': %s cells have no metric '%s'", name, cells, measure));
}

uint64_t streams_of(const table_spec *spec, const entry *pattern, const char *key) {
    const uint64_t measured = json_count_or(pattern->record, key, 0);
    return spec->filter.published_streams
               ? json_count_or(json_object_get(pattern->record, "published"), key, measured)
               : measured;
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
    bool covered = !spec->filter.regexsets.count;
    for (size_t index = 0; !covered && index < json_array_size(sets); index++) {
        const char *name = json_string_value(json_array_get(sets, index));
        covered = name && string_list_find(&spec->filter.regexsets, name) < spec->filter.regexsets.count;
    }
    return covered && within(spec->filter.where, pattern) &&
           (!*spec->filter.pattern || text_equal(spec->filter.pattern, pattern->name)) &&
           (!spec->filter.patterns.count ||
            string_list_find(&spec->filter.patterns, pattern->name) < spec->filter.patterns.count) &&
           json_allows(spec->filter.byte_streams, streams_of(spec, pattern, "byte_streams")) &&
           json_allows(spec->filter.char_streams, streams_of(spec, pattern, "char_streams"));
}
