#include "harness/results/troubles.h"

#include <string.h>

#include "harness/support/json.h"

bool route_is_peer(const entry *route) {
    return json_is_true(json_object_get(route->record, "peer"));
}

bool route_is_tool(const entry *route) {
    return json_is_true(json_object_get(route->record, "tool"));
}

bool route_is_guest(const entry *route) {
    return json_is_true(json_object_get(route->record, "guest"));
}

bool route_is_lost(const results *data, const entry *route, cell_kind kind) {
    bool failed = false, measured = false;
    for (const cell *next = data->cells; next < END_OF(data->cells, data->cell_count); next++) {
        if (next->route == route && next->kind == kind) {
            failed |= next->failure != NULL;
            measured |= !next->failure;
        }
    }
    return failed && !measured;
}

static bool counters_failed(const cell *self) {
    return self->kind == KIND_PROFILE && self->failure && strstr(self->failure->detail, COUNTERS_FAILED);
}

// An engine that declines a pattern or a file has not failed.
static bool is_trouble(const cell *self) {
    return self->failure && self->failure->status != STATUS_UNSUPPORTED;
}

bool cell_blames_czgrep(const cell *self) {
    return is_trouble(self) && !route_is_peer(self->route) && !counters_failed(self);
}

static const char *step_for_other_count(const cell *self) {
    const bool crlf = self->corpus && json_is_true(json_object_get(self->corpus->record, "crlf"));
    const char *text = self->pattern ? self->pattern->label : "";
    if (crlf && strchr(text, '$')) {
        return "The text has CRLF line ends, and this tool's $ probably does not match before CR; write "
               "[[:space:]]*$ in its place.";
    }
    return "It did other work, so these cells are not compared. Check its syntax (grep needs -E, and has no "
           "\\d), "
           "and that it counts lines, also in binary text.";
}

static const char *next_step(arena *owner, const cell *self) {
    const bool peer = route_is_peer(self->route);
    if (counters_failed(self)) {
        return "This is no fault of czgrep. Stop other profilers, or leave out the profiles with --kind "
               "process.";
    }
    switch (self->failure->status) {
    case STATUS_WRONG:
        return "Compare `czgrep -n` with `rg -n` on that text. If ripgrep reads the pattern otherwise, give "
               "it an rg "
               "spelling in a JSON regex set; if not, this is a bug in czgrep.";
    case STATUS_DIFFERS:
        return step_for_other_count(self);
    case STATUS_TIMEOUT:
        return "Allow more with --timeout, or take a prefix, as in --corpus FILE:10M.";
    case STATUS_MISSING:
        return text_format(owner, "Install what it runs, or %s.",
                           route_is_tool(self->route) ? "correct its --tool"
                                                      : "choose other routes with --route");
    default:
        return peer ? "Try its command, which the table of routes gives, by hand on that pattern."
                    : "Try the route's command by hand with --explain; if the input is sound, this is a bug "
                      "in czgrep.";
    }
}

static bool same_trouble(const cell *one, const cell *other) {
    return is_trouble(other) && one->route == other->route &&
           one->failure->status == other->failure->status && counters_failed(one) == counters_failed(other) &&
           (one->failure->status != STATUS_DIFFERS ||
            step_for_other_count(one) == step_for_other_count(other));
}

static const char *describe(arena *owner, const cell *first, size_t count) {
    const char *pattern = first->pattern ? text_format(owner, "'%.80s'", first->pattern->label) : "none";
    const char *place = first->failure->status == STATUS_MISSING
                            ? ""
                            : text_format(owner, ", pattern %s, corpus %s", pattern,
                                          first->corpus ? first->corpus->name : "empty");
    const char *more = count > 1 ? text_format(owner, " (%zu such cells)", count) : "";
    return text_format(owner, "%s (%s): route %s%s: %s%s. %s",
                       cell_blames_czgrep(first) ? "FAILED" : "Not measured",
                       run_status_name(first->failure->status), first->route->name, place,
                       first->failure->detail, more, next_step(owner, first));
}

string_list troubles_describe(arena *owner, const results *data) {
    string_list lines = {0};
    const cell *end = END_OF(data->cells, data->cell_count);
    for (const cell *next = data->cells; next < end; next++) {
        size_t earlier = 0, count = 0;
        for (const cell *other = data->cells; is_trouble(next) && !earlier && other < end; other++) {
            *(other < next ? &earlier : &count) += same_trouble(next, other);
        }
        if (count) {
            string_list_add(owner, &lines, describe(owner, next, count));
        }
    }
    return lines;
}

// A suite's own rival may be too slow, or read a pattern otherwise, and that is a finding.
static bool could_not_run(const cell *self) {
    const run_status status = self->failure->status;
    const bool is_optional = json_is_true(json_object_get(self->route->record, "optional"));
    return route_is_tool(self->route) || (status == STATUS_MISSING && !is_optional) ||
           status == STATUS_ERROR || status == STATUS_CRASH;
}

const char *troubles_shortfall(arena *owner, const results *data) {
    bool times_czgrep = false;
    for (size_t index = 0; index < data->routes.count; index++) {
        times_czgrep |= !route_is_peer(&data->routes.items[index]);
    }
    string_list lost = {0};
    for (const cell *next = data->cells; next < END_OF(data->cells, data->cell_count); next++) {
        if (counters_failed(next)) {
            return "some profiles lack their counters";
        }
        if (next->failure && route_is_peer(next->route) && (times_czgrep || route_is_tool(next->route)) &&
            could_not_run(next) && !string_list_has(&lost, next->route->name) &&
            route_is_lost(data, next->route, next->kind)) {
            string_list_add(owner, &lost, next->route->name);
        }
    }
    return lost.count ? text_format(owner, "no cell of %s was measured", string_list_join(owner, &lost, ", "))
                      : NULL;
}
