// The tables that say what was run, on what, and what could not be measured.
#include "harness/report/document.h"
#include "harness/support/json.h"

static table *begin(document *self, const char *name, const char *title, const table_column *columns,
                    size_t count) {
    table *out = document_add_table(self, &(table_heading){.name = name, .title = title});
    for (size_t index = 0; index < count; index++) {
        table_add_column(out, columns[index].type, columns[index].heading);
    }
    return out;
}

static const char *value_text(const document *self, const json_t *value) {
    if (json_is_string(value)) {
        return json_string_value(value);
    }
    return value ? json_canonical(self->memory, value) : NO_VALUE;
}

// These two statuses say something about a route, not about one cell, so they get one row a route.
static bool shares_a_row(const cell *left, const cell *right) {
    const run_status status = left->failure->status;
    return left == right || ((status == STATUS_UNSUPPORTED || status == STATUS_MISSING) && right->failure &&
                             right->failure->status == status && left->route == right->route);
}

static void add_statuses(document *self) {
    static const table_column columns[] = {{COLUMN_TEXT, "Route"},   {COLUMN_TEXT, "Status"},
                                           {COLUMN_NUMBER, "Cells"}, {COLUMN_TEXT, "First on"},
                                           {COLUMN_CODE, "Pattern"}, {COLUMN_TEXT, "Detail"}};
    table *out = begin(self, "statuses", "Cells without a measurement", columns, COUNT_OF(columns));
    const results *data = self->data;
    for (size_t index = 0; index < data->cell_count; index++) {
        const cell *next = &data->cells[index];
        size_t earlier = 0, later = 0;
        for (size_t other = 0; next->failure && other < data->cell_count; other++) {
            *(other < index ? &earlier : &later) += shares_a_row(next, &data->cells[other]);
        }
        if (!next->failure || earlier) {
            continue;
        }
        table_add(out, next->route->label);
        table_add(out, run_status_name(next->failure->status));
        table_add_count(out, later);
        table_add(out, next->corpus ? next->corpus->name : "the empty file");
        table_add(out, next->pattern ? next->pattern->label : "");
        table_add(out, next->failure->detail);
    }
}

const char *counters_note(arena *owner, const results *data) {
    const json_t *counters = json_object_get(data->machine, "counters");
    if (json_is_true(json_object_get(counters, "real"))) {
        return text_format(
            owner,
            "Core cycles in user mode, from %s. That leaves out the kernel's work, such as page "
            "faults and copying the file, so the stage read looks almost free.",
            json_text_or(counters, "source", "PAPI"));
    }
    string_list refusals = {0};
    cz_error ignored;
    json_strings(owner, json_object_get(counters, "refusals"), "", &refusals, &ignored);
    return text_format(
        owner, "Time-stamp-counter ticks, not core cycles: no hardware counter could be opened.%s",
        refusals.count ? text_format(owner, " %s. %s", string_list_join(owner, &refusals, "; "),
                                     json_text_or(counters, "advice", ""))
                       : "");
}

static void add_machine(document *self) {
    static const table_column columns[] = {{COLUMN_TEXT, "Item"}, {COLUMN_CODE, "Value"}};
    static const char *const parts[] = {"host", "build", "libraries", "counters"};
    table *out = begin(self, "machine", "Machine and build", columns, COUNT_OF(columns));
    for (size_t index = 0; index < COUNT_OF(parts); index++) {
        json_t *part = json_object_get(self->data->machine, parts[index]);
        for (void *item = json_object_iter(part); item; item = json_object_iter_next(part, item)) {
            table_add(out, text_format(self->memory, "%s: %s", parts[index], json_object_iter_key(item)));
            table_add(out, value_text(self, json_object_iter_value(item)));
        }
    }
}

static string_list formats_used(const document *self) {
    string_list formats = {0};
    for (size_t index = 0; index < self->data->corpora.count; index++) {
        json_t *sizes = json_object_get(self->data->corpora.items[index].record, "format_bytes");
        for (void *item = json_object_iter(sizes); item; item = json_object_iter_next(sizes, item)) {
            if (string_list_find(&formats, json_object_iter_key(item)) == formats.count) {
                string_list_add(self->memory, &formats, json_object_iter_key(item));
            }
        }
    }
    return formats;
}

static void add_corpora(document *self) {
    static const table_column columns[] = {{COLUMN_TEXT, "Corpus"},
                                           {COLUMN_NUMBER, "Bytes"},
                                           {COLUMN_TEXT, "Compression ratios"},
                                           {COLUMN_TEXT, "Origin"},
                                           {COLUMN_CODE, "SHA-256"}};
    table *out = begin(self, "corpora", "Corpora", columns, COUNT_OF(columns));
    const string_list formats = formats_used(self);
    for (size_t index = 0; index < formats.count; index++) {
        table_add_column(out, COLUMN_NUMBER, text_format(self->memory, "Bytes as %s", formats.items[index]));
    }
    for (size_t index = 0; index < self->data->corpora.count; index++) {
        const entry *corpus = &self->data->corpora.items[index];
        json_t *sizes = json_object_get(corpus->record, "format_bytes");
        string_list ratios = {0};
        for (void *item = json_object_iter(sizes); item; item = json_object_iter_next(sizes, item)) {
            const double ratio =
                (double)corpus_bytes(corpus) / json_number_value(json_object_iter_value(item));
            string_list_add(self->memory, &ratios,
                            text_format(self->memory, "%s %.2f", json_object_iter_key(item), ratio));
        }
        table_add(out, corpus->name);
        table_add_count(out, corpus_bytes(corpus));
        table_add(out, string_list_join(self->memory, &ratios, ", "));
        table_add(out, corpus_origin(self->memory, corpus));
        table_add(out, json_text_or(corpus->record, "sha256", ""));
        for (size_t place = 0; place < formats.count; place++) {
            table_add(out, value_text(self, json_object_get(sizes, formats.items[place])));
        }
    }
}

static const char *words(const document *self, const json_t *array) {
    string_list list = {0};
    cz_error ignored;
    json_strings(self->memory, array, "", &list, &ignored);
    return string_list_join(self->memory, &list, " ");
}

static void add_route(const document *self, table *out, const json_t *route) {
    table_add(out, json_text_or(route, "label", ""));
    table_add(out, json_text_or(route, "format", ""));
    table_add(out, words(self, json_object_get(route, "argv")));
    table_add(out, json_text_or(route, "version", ""));
}

static void add_routes(document *self) {
    static const table_column columns[] = {
        {COLUMN_TEXT, "Route"}, {COLUMN_TEXT, "Input"}, {COLUMN_CODE, "Command"}, {COLUMN_TEXT, "Version"}};
    table *out = begin(self, "routes", "Routes", columns, COUNT_OF(columns));
    for (size_t index = 0; index < self->data->routes.count; index++) {
        add_route(self, out, self->data->routes.items[index].record);
    }
    add_route(self, out, json_object_get(self->data->machine, "oracle"));
    const char *options =
        words(self, json_object_get(json_object_get(self->data->machine, "suite"), "options"));
    table_add_note(out,
                   text_format(self->memory, "{options} stands for: %s", *options ? options : "nothing"));
}

static void add_patterns(document *self) {
    static const table_column columns[] = {{COLUMN_TEXT, "Id"},
                                           {COLUMN_CODE, "Pattern"},
                                           {COLUMN_NUMBER, "Byte classes"},
                                           {COLUMN_NUMBER, "Byte streams"},
                                           {COLUMN_NUMBER, "as published"},
                                           {COLUMN_NUMBER, "Character streams"},
                                           {COLUMN_NUMBER, "as published"}};
    table *out = begin(self, "patterns", "Patterns", columns, COUNT_OF(columns));
    for (size_t index = 0; index < self->data->patterns.count; index++) {
        const entry *pattern = &self->data->patterns.items[index];
        const json_t *published = json_object_get(pattern->record, "published");
        table_add(out, pattern->name);
        table_add(out, pattern->label);
        table_add(out, value_text(self, json_object_get(pattern->record, "byte_classes")));
        table_add(out, value_text(self, json_object_get(pattern->record, "byte_streams")));
        table_add(out, value_text(self, json_object_get(published, "byte_streams")));
        table_add(out, value_text(self, json_object_get(pattern->record, "char_streams")));
        table_add(out, value_text(self, json_object_get(published, "char_streams")));
    }
}

void build_inventory(document *self) {
    add_statuses(self);
    add_machine(self);
    add_corpora(self);
    add_routes(self);
    add_patterns(self);
}
