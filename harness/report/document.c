#include "harness/report/document.h"

#include <ctype.h>
#include <string.h>

#include "harness/support/corpus_name.h"
#include "harness/support/json.h"

static bool has_size(const table_spec *spec, const entry *corpus) {
    const json_t *sizes = json_object_get(corpus->record, "sizes");
    bool found = !spec->filter.sizes.count && !json_is_true(json_object_get(corpus->record, "sliced"));
    for (size_t index = 0; index < json_array_size(sizes); index++) {
        const char *size = json_string_value(json_array_get(sizes, index));
        found = found || (size && string_list_find(&spec->filter.sizes, size) < spec->filter.sizes.count);
    }
    return found;
}

bool document_covers(const document *self, const table_spec *spec, const entry *corpus) {
    bool names_any = false;
    for (size_t index = 0; index < self->data->corpora.count; index++) {
        names_any =
            names_any || corpus_is_named(self->data->corpora.items[index].name, &spec->filter.corpora);
    }
    return !corpus || (has_size(spec, corpus) &&
                       (names_any ? corpus_is_named(corpus->name, &spec->filter.corpora)
                                  : !json_is_true(json_object_get(corpus->record, "unsearched"))));
}

bool document_covers_cell(const document *self, const table_spec *spec, const cell *source) {
    return table_spec_covers(spec, source->pattern) && document_covers(self, spec, source->corpus);
}

table *document_add_table(document *self, const table_heading *heading) {
    table *out = arena_new(self->memory, 1, sizeof *out);
    *out = (table){.owner = self->memory, .name = heading->name, .title = heading->title};
    table_add_note(out, heading->note ? heading->note : "");
    *APPEND(self->memory, self->sections, self->section_count) =
        (section){.table = out, .detail = heading->detail};
    return out;
}

static const char *corpus_names(const document *self, const table_spec *spec) {
    string_list names = {0};
    for (size_t index = 0; index < self->data->corpora.count; index++) {
        const entry *corpus = &self->data->corpora.items[index];
        if (!document_covers(self, spec, corpus)) {
            continue;
        }
        const bool generated = json_is_true(json_object_get(corpus->record, "generated"));
        string_list_add(self->memory, &names,
                        text_format(self->memory, "%s%s", corpus->name, generated ? " (generated)" : ""));
    }
    return string_list_join(self->memory, &names, ", ");
}

static const char *conditions(const document *self, const table_spec *spec) {
    return text_format(self->memory, "%s Kernels: %s. Corpora: %s.",
                       json_text_or(json_object_get(self->data->machine, "suite"), "conditions", ""),
                       json_text_or(json_object_get(self->data->machine, "host"), "isa", "unknown"),
                       corpus_names(self, spec));
}

// A figure that takes its table's title must not be called "Table 5.2".
static const char *figure_title(arena *owner, const table_heading *heading) {
    const char *colon = text_after(heading->title, "Table ") ? strstr(heading->title, ": ") : NULL;
    return heading->plot_title   ? heading->plot_title
           : !colon || !colon[2] ? heading->title
                                 : text_format(owner, "%c%s", toupper((uint8_t)colon[2]), colon + 3);
}

plot *document_add_plot(document *self, const table_spec *spec, const char *script) {
    plot *figure = arena_new(self->memory, 1, sizeof *figure);
    *figure = (plot){.name = spec->heading.plot,
                     .script = script,
                     .title = figure_title(self->memory, &spec->heading),
                     .subtitle = conditions(self, spec)};
    self->sections[self->section_count - 1].plot = spec->heading.plot ? figure : NULL;
    return figure;
}

void document_note_conditions(const document *self, const table_spec *spec, table *out) {
    table_add_note(out, conditions(self, spec));
}

route_list document_routes(const document *self, const string_list *names, cell_kind kind) {
    const results *data = self->data;
    route_list found = {0};
    for (size_t index = 0; index < (names->count ? names->count : data->routes.count); index++) {
        const entry *route =
            names->count ? entry_named(&data->routes, names->items[index]) : &data->routes.items[index];
        size_t place = 0;
        while (place < data->cell_count &&
               (data->cells[place].route != route || data->cells[place].kind != kind)) {
            place++;
        }
        if (place < data->cell_count) {
            *APPEND(self->memory, found.items, found.count) = route;
        }
    }
    return found;
}

const char *route_list_labels(arena *owner, const route_list *routes) {
    string_list labels = {0};
    for (size_t index = 0; index < routes->count; index++) {
        string_list_add(owner, &labels, text_format(owner, "“%s”", routes->items[index]->label));
    }
    return string_list_join(owner, &labels, ", ");
}

const char *route_list_name(arena *owner, const route_list *routes) {
    return text_format(owner, "%s%s", routes->count > 1 ? "the best of " : "",
                       route_list_labels(owner, routes));
}

void table_add_cell(table *out, const cell *source, metric measure) {
    summary values = {0};
    cell_summarise(source, measure, &values);
    if (source && source->failure) {
        table_add(out, run_status_name(source->failure->status));
    } else {
        table_add_measure(out, &values, metric_decimals(measure));
    }
}

void document_drop_empty(document *self) {
    size_t kept = 0;
    for (size_t index = 0; index < self->section_count; index++) {
        section next = self->sections[index];
        next.plot = next.plot && next.plot->point_count ? next.plot : NULL;
        if (next.table->cell_count) {
            self->sections[kept++] = next;
        }
    }
    self->section_count = kept;
}

void document_add_answer(document *self, const char *sentence, const char *figures) {
    *APPEND(self->memory, self->answer, self->answer_count) = (answer_line){sentence, figures};
}

void document_mark_busy(document *self) {
    static const char note[] = "Do not rely on these figures: the machine was busy.";
    for (section *next = self->sections; self->busy && next < END_OF(self->sections, self->section_count);
         next++) {
        table_add_note(next->table, note);
        if (next->plot) {
            next->plot->warning = note;
        }
    }
}
