#include "harness/measure/own_profile.h"

#include <stdlib.h>
#include <string.h>

#include "harness/support/json.h"

// STAGE_END for no stage's name.
static probe_stage stage_named(const json_t *name) {
    probe_stage stage = 0;
    while (stage < STAGE_END &&
           !(json_is_string(name) && text_equal(probe_stage_name(stage), json_string_value(name)))) {
        stage++;
    }
    return stage;
}

bool own_profile_check(const route *way, cz_error *error) {
    bool sound = json_is_object(way->stages);
    for (void *item = json_object_iter(way->stages); item; item = json_object_iter_next(way->stages, item)) {
        sound = sound && stage_named(json_object_iter_value(item)) < STAGE_END;
    }
    return sound ||
           error_set(error, ERROR_USAGE,
                     "route '%s': \"stages\" maps starts of kernels' names to stages, such as copy or grep",
                     way->name);
}

static probe_stage stage_of(const route *way, const char *line) {
    for (void *item = json_object_iter(way->stages); item; item = json_object_iter_next(way->stages, item)) {
        if (text_after(line + strspn(line, " "), json_object_iter_key(item))) {
            return stage_named(json_object_iter_value(item));
        }
    }
    return STAGE_OTHER;
}

static uint64_t count_at(const char *text) {
    const double value = strtod(text, NULL);
    return value > 0 && value < 1e18 ? (uint64_t)value : 0;
}

bool own_profile_read(const route *way, const process_stream *errors, stage_totals *totals) {
    static const char middle[] = " items processed;";
    *totals = (stage_totals){.in_ticks = true};
    bool any = false;
    for (const char *line = errors->text, *end; *line; line = end + (*end != '\0')) {
        end = line + strcspn(line, "\n");
        const char *found = memmem(line, (size_t)(end - line), middle, strlen(middle));
        const char *colon = found ? memrchr(line, ':', (size_t)(found - line)) : NULL;
        if (colon) {
            // The kernels of a stage handle the same items.
            stage_total *total = &totals->of[stage_of(way, line)];
            const uint64_t items = count_at(colon + 1);
            total->items = items > total->items ? items : total->items;
            total->values[0] += count_at(found + strlen(middle));
            total->visits++;
            any = true;
        }
    }
    return any && errors->bytes < sizeof errors->text;
}
