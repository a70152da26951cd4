#include "harness/paper/claim.h"

#include <math.h>
#include <stdlib.h>

#include "harness/support/json.h"

// `names` is a string or an array of them.
static bool is_among(const char *text, const json_t *names) {
    bool found = json_is_string(names) && text_equal(json_string_value(names), text);
    for (size_t index = 0; index < json_array_size(names); index++) {
        found = found || is_among(text, json_array_get(names, index));
    }
    return found;
}

static bool row_is_chosen(const table *source, const table_cell *row, const json_t *filters) {
    size_t passed = 0;
    for (size_t column = 0; column < source->column_count; column++) {
        passed += is_among(row[column].text, json_object_get(filters, source->columns[column].heading));
    }
    return passed == json_object_size(filters);
}

table table_select(const table *source, const json_t *choice) {
    const json_t *headings = json_object_get(choice, "columns");
    table part = {
        .owner = source->owner, .name = source->name, .title = source->title, .notes = source->notes};
    for (size_t column = 0; column < source->column_count; column++) {
        if (!headings || is_among(source->columns[column].heading, headings)) {
            table_add_column(&part, source->columns[column].type, source->columns[column].heading);
        }
    }
    for (size_t first = 0; first < source->cell_count; first += source->column_count) {
        const table_cell *row = &source->cells[first];
        for (size_t column = 0;
             column < source->column_count && row_is_chosen(source, row, json_object_get(choice, "rows"));
             column++) {
            if (!headings || is_among(source->columns[column].heading, headings)) {
                *table_add(&part, "") = row[column];
            }
        }
    }
    return part;
}

// The least number in these columns of the row, or NAN. A marked cell is not comparable.
static double least_of(const table *source, const table_cell *row, const json_t *headings) {
    double least = NAN;
    for (size_t column = 0; column < source->column_count; column++) {
        char *rest;
        const double value = strtod(row[column].text, &rest);
        if (is_among(source->columns[column].heading, headings) && rest != row[column].text && !*rest &&
            !row[column].mark) {
            least = fmin(least, value);
        }
    }
    return least;
}

static const char *describe_bounds(arena *owner, double least, double most, bool every) {
    const char *bounds = isinf(most)    ? text_format(owner, "at least %g", least)
                         : isinf(least) ? text_format(owner, "at most %g", most)
                                        : text_format(owner, "%g to %g", least, most);
    return text_format(owner, "%s%s", bounds, every ? " in every row" : "");
}

bool claim_judge(arena *owner, json_t *claim, const table *source, claim_verdict *verdict, cz_error *error) {
    const char *unused;
    json_t *value = NULL, *over = NULL, *filters = NULL;
    double least = -INFINITY, most = INFINITY;
    int every = 0;
    const char *what = text_format(owner, "claim '%.60s'", json_text_or(claim, "says", ""));
    if (!json_fields(claim, what, error, "{s:s s:s s:s s?o s:o s?o s?F s?F s?b s?s !}", "says", &unused,
                     "test", &unused, "table", &unused, "rows", &filters, "value", &value, "over", &over,
                     "at_least", &least, "at_most", &most, "every", &every, "cause", &unused)) {
        return false;
    }
    if (isinf(least) && isinf(most)) {
        return error_set(error, ERROR_USAGE, "%s: needs at_least or at_most", what);
    }
    summary values = {0};
    double lowest = INFINITY, highest = -INFINITY;
    for (size_t first = 0; source && first < source->cell_count; first += source->column_count) {
        const table_cell *row = &source->cells[first];
        const double figure = least_of(source, row, value) / (over ? least_of(source, row, over) : 1);
        if (isfinite(figure) && (!over || figure > 0) && row_is_chosen(source, row, filters)) {
            summary_add(&values, over ? log(figure) : figure);
            lowest = fmin(lowest, figure);
            highest = fmax(highest, figure);
        }
    }
    const double mean = over ? exp(values.mean) : values.mean;
    const bool holds = (every ? lowest : mean) >= least && (every ? highest : mean) <= most;
    *verdict = (claim_verdict){!values.count ? CLAIM_UNMEASURED
                               : holds       ? CLAIM_HOLDS
                                             : CLAIM_FAILS,
                               describe_bounds(owner, least, most, every),
                               !values.count       ? NO_VALUE
                               : values.count == 1 ? text_format(owner, "%.2f", mean)
                                                   : text_format(owner, "%.2f (%.2f to %.2f in %zu rows)",
                                                                 mean, lowest, highest, values.count)};
    return true;
}
