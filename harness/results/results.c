#include "harness/results/results.h"

#include <inttypes.h>

#include "harness/results/troubles.h"
#include "harness/support/json.h"

static bool read_entries(arena *owner, const json_t *machine, const char *key, const char *name_key,
                         const char *label_key, entry_list *list, cz_error *error) {
    const json_t *array = json_object_get(machine, key);
    if (!json_is_array(array)) {
        return error_set(error, ERROR_USAGE, "%s: expected an array", key);
    }
    for (size_t index = 0; index < json_array_size(array); index++) {
        const json_t *record = json_array_get(array, index);
        const char *name = json_text_or(record, name_key, NULL);
        if (!name) {
            return error_set(error, ERROR_USAGE, "%s: entry %zu has no %s", key, index + 1, name_key);
        }
        const char *label = json_text_or(record, label_key, name);
        *APPEND(owner, list->items, list->count) =
            (entry){name, label, json_text_or(record, "words", label), record};
    }
    return true;
}

static bool read_machine(arena *owner, results *self, cz_error *error) {
    const uint64_t format = json_count_or(self->machine, "format_version", 0);
    if (format != RESULTS_FORMAT) {
        return error_set(error, ERROR_USAGE, "format_version is %" PRIu64 ", and this czbench reads %d",
                         format, RESULTS_FORMAT);
    }
    if (!read_entries(owner, self->machine, "corpora", "name", "name", &self->corpora, error) ||
        !read_entries(owner, self->machine, "routes", "name", "label", &self->routes, error) ||
        !read_entries(owner, self->machine, "patterns", "id", "text", &self->patterns, error)) {
        return false;
    }
    for (entry *next = self->patterns.items; next < END_OF(self->patterns.items, self->patterns.count);
         next++) {
        string_list words = {0};
        if (!json_strings(owner, json_object_get(next->record, "flags"), "flags", &words, error)) {
            return false;
        }
        string_list_add(owner, &words, next->label);
        next->label = string_list_join(owner, &words, " ");
    }
    for (size_t index = 0; index < self->corpora.count; index++) {
        if (!corpus_bytes(&self->corpora.items[index])) {
            return error_set(error, ERROR_USAGE, "corpus '%s' has no size", self->corpora.items[index].name);
        }
    }
    return true;
}

const entry *entry_named(const entry_list *list, const char *name) {
    for (size_t index = 0; index < list->count; index++) {
        if (text_equal(list->items[index].name, name)) {
            return &list->items[index];
        }
    }
    return NULL;
}

const cell *results_cell(const results *self, cell_kind kind, const entry *corpus, const entry *route,
                         const entry *pattern) {
    const cell *cells = cell_kind_is_control(kind) ? self->controls : self->cells;

    for (size_t index = cell_kind_is_control(kind) ? self->control_count : self->cell_count; index-- > 0;) {
        const cell *known = &cells[index];
        if (known->kind == kind && known->corpus == corpus && known->route == route &&
            known->pattern == pattern) {
            return known;
        }
    }
    return NULL;
}

// The cell of the run in data row `row`, added if it is new.
static cell *cell_of(arena *owner, results *self, cell_kind kind, const run_key *key, size_t row,
                     cz_error *error) {
    const cell wanted = {kind, entry_named(&self->corpora, key->corpus),
                         entry_named(&self->routes, key->route),
                         .pattern = entry_named(&self->patterns, key->pattern_id)};
    if (!wanted.route || (!wanted.corpus && kind != KIND_COMPILE) || (!wanted.pattern && *key->pattern_id)) {
        error_set(error, ERROR_USAGE, "row %zu names a corpus, route or pattern that machine.json lacks",
                  row + 2);
        return NULL;
    }
    const cell *known = results_cell(self, kind, wanted.corpus, wanted.route, wanted.pattern);
    if (known) {
        return (cell *)known;
    }
    cell *added = cell_kind_is_control(kind) ? APPEND(owner, self->controls, self->control_count)
                                             : APPEND(owner, self->cells, self->cell_count);
    *added = wanted;
    return added;
}

static bool read_samples(arena *owner, const char *path, results *self, cz_error *error) {
    sample *rows;
    size_t count;
    if (!samples_read(owner, path, &rows, &count, error)) {
        return false;
    }
    for (size_t index = 0; index < count; index++) {
        const sample *row = &rows[index];
        cell *home = cell_of(owner, self, row->kind, &row->key, index, error);
        if (!home) {
            return error_blame(error, path);
        }
        home->instructions = row->cost.instructions ? row->cost.instructions : home->instructions;
        if (row->status != STATUS_OK) {
            home->failure = row;
        } else if (!row->warmup) {
            *APPEND(owner, home->kept, home->kept_count) = row;
        }
    }
    return true;
}

static bool read_stages(arena *owner, const char *path, results *self, cz_error *error) {
    stage_sample *rows;
    size_t count;
    if (!stages_read(owner, path, &rows, &count, error)) {
        return false;
    }
    for (size_t index = 0; index < count; index++) {
        cell *home = cell_of(owner, self, KIND_PROFILE, &rows[index].key, index, error);
        if (!home) {
            return error_blame(error, path);
        }
        if (home->kept_count && rows[index].key.run >= home->kept[0]->key.run) {
            *APPEND(owner, home->stages, home->stage_count) = &rows[index];
        }
    }
    return true;
}

bool results_load(workspace *space, const char *directory, results *self, cz_error *error) {
    arena *memory = &space->memory;
    const char *path = text_format(memory, "%s/machine.json", directory);
    const char *controls = text_format(memory, "%s/control.csv", directory);
    *self = (results){.machine = workspace_load(space, path, error)};
    return self->machine && (read_machine(memory, self, error) || error_blame(error, path)) &&
           read_samples(memory, text_format(memory, "%s/samples.csv", directory), self, error) &&
           (!file_exists(controls) || read_samples(memory, controls, self, error)) &&
           read_stages(memory, text_format(memory, "%s/stages.csv", directory), self, error);
}

void results_use_words(results *self) {
    for (entry *next = self->routes.items; next < END_OF(self->routes.items, self->routes.count); next++) {
        next->label = next->words;
    }
}

void results_mark_ours(arena *owner, results *self) {
    for (entry *next = self->routes.items; next < END_OF(self->routes.items, self->routes.count); next++) {
        next->label = text_format(owner, "%s%s", route_is_peer(next) ? "" : "ours: ", next->words);
    }
}

bool cell_is_measured(const cell *self) {
    return self && !self->failure && self->kept_count;
}

double sample_value(const sample *run, metric measure, uint64_t text_bytes) {
    const process_cost *cost = &run->cost;
    // Nanoseconds per byte are milliseconds per megabyte.
    switch (measure) {
    case METRIC_WALL:
        return (double)cost->wall_ns / (double)text_bytes;
    case METRIC_CPU:
        return (double)(cost->user_ns + cost->system_ns) / (double)text_bytes;
    case METRIC_BUSY:
        return cost->wall_ns ? (double)(cost->user_ns + cost->system_ns) / (double)cost->wall_ns : 0;
    case METRIC_ELAPSED:
        return (double)cost->wall_ns / 1e6;
    case METRIC_RATIO:
        return run->count ? (double)text_bytes / (double)run->count : 0;
    case METRIC_INSPECTED:
        return 100 * (double)run->facts.inspected / (double)text_bytes;
    default:
        return (double)cost->peak_bytes / 1e6;
    }
}

void cell_summarise(const cell *self, metric measure, summary *total) {
    for (size_t index = 0; cell_is_measured(self) && index < self->kept_count; index++) {
        summary_add(total, sample_value(self->kept[index], measure, corpus_bytes(self->corpus)));
    }
}

double cell_mean(const cell *self, metric measure) {
    summary values = {0};
    cell_summarise(self, measure, &values);
    return values.mean;
}

const search_facts *results_facts(const results *self, const entry *corpus, const entry *route,
                                  const entry *pattern) {
    const cell *profile = results_cell(self, KIND_PROFILE, corpus, route, pattern);
    return cell_is_measured(profile) && profile->kept[0]->facts.known ? &profile->kept[0]->facts : NULL;
}

uint64_t corpus_bytes(const entry *corpus) {
    return corpus ? json_count_or(corpus->record, "bytes", 0) : 0;
}

static const char *source_text(arena *owner, const json_t *source) {
    static const struct {
        const char *key, *words;
    } kinds[] = {{"package", "Debian package "},
                 {"tarball", "Debian source "},
                 {"wheel", "Python package "},
                 {"url", ""}};
    for (size_t index = 0; index < COUNT_OF(kinds); index++) {
        if (json_object_get(source, kinds[index].key)) {
            return text_format(owner, "%s%s", kinds[index].words, json_text_or(source, kinds[index].key, ""));
        }
    }
    string_list parts = {0};
    cz_error ignored;
    json_strings(owner, json_object_get(source, "join"), "join", &parts, &ignored);
    return parts.count ? text_format(owner, "%s, joined%s", string_list_join(owner, &parts, ", "),
                                     json_object_get(source, "plant") ? ", with planted lines" : "")
                       : NULL;
}

const char *corpus_origin(arena *owner, const entry *corpus) {
    const char *where = source_text(owner, json_object_get(corpus->record, "source"));
    const bool differs = json_is_true(json_object_get(corpus->record, "differs_from_manifest"));
    return text_format(owner, "%s%s",
                       where                         ? where
                       : corpus_is_generated(corpus) ? "generated"
                                                     : "the user's file",
                       differs ? "; not the text that the manifest describes" : "");
}

bool corpus_is_generated(const entry *corpus) {
    return json_is_true(json_object_get(corpus->record, "generated"));
}

uint64_t corpus_input_bytes(const entry *corpus, const entry *route) {
    const char *format = json_text_or(route->record, "format", "");
    return text_equal(format, "plain")
               ? corpus_bytes(corpus)
               : json_count_or(json_object_get(corpus->record, "format_bytes"), format, 0);
}

double entry_parameter(const entry *self, const char *name) {
    return self ? json_number_value(json_object_get(json_object_get(self->record, "parameters"), name)) : 0;
}

uint64_t pattern_streams(const entry *pattern) {
    return pattern ? json_count_or(pattern->record, "byte_streams", 0) : 0;
}
