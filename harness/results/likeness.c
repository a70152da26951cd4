#include "harness/results/likeness.h"

#include <string.h>

#include "harness/support/json.h"

// A field of an object; or with an `identity`, of each record in an array that both sides have.
static const struct fact {
    run_aspect aspect;
    const char *part, *identity, *field;
} facts[] = {
    {ASPECT_HARDWARE, "host", NULL, "cpu"},
    {ASPECT_HARDWARE, "host", NULL, "architecture"},
    {ASPECT_HARDWARE, "host", NULL, "cpus"},
    {ASPECT_HARDWARE, "host", NULL, "best_isa"},
    {ASPECT_HARDWARE, "host", NULL, "isa"},
    {ASPECT_HARDWARE, "host", NULL, "caches"},
    {ASPECT_SOFTWARE, "build", NULL, "commit"},
    {ASPECT_SOFTWARE, "build", NULL, "compiler"},
    {ASPECT_SOFTWARE, "build", NULL, "flags"},
    {ASPECT_SOFTWARE, "libraries", NULL, NULL},
    {ASPECT_SOFTWARE, "routes", "name", "version"},
    {ASPECT_BINARY, "build", NULL, "czgrep_sha256"},
    {ASPECT_COUNTERS, "counters", NULL, "names"},
    {ASPECT_INPUTS, "corpora", "name", "sha256"},
    {ASPECT_INPUTS, "patterns", "id", "text"},
    {ASPECT_INPUTS, "suite", NULL, "name"},
    {ASPECT_INPUTS, "suite", NULL, "conditions"},
    {ASPECT_PLAN, "corpora", NULL, NULL},
    {ASPECT_PLAN, "routes", NULL, NULL},
    {ASPECT_PLAN, "patterns", NULL, NULL},
    {ASPECT_PLAN, "suite", NULL, "options"},
    {ASPECT_PLAN, "suite", NULL, "runs"},
    {ASPECT_PLAN, "suite", NULL, "baseline"},
    {ASPECT_PLAN, "suite", NULL, "timeout_seconds"},
    {ASPECT_PLAN, "shard", NULL, "count"},
    {ASPECT_SHARD, "shard", NULL, "number"},
};

enum { LONGEST_SHOWN_VALUE = 160 };

static void compare_values(arena *owner, const char *name, const json_t *left, const json_t *right,
                           string_list *found) {
    if (left == right || json_equal(left, right)) {
        return;
    }
    const char *one = left ? json_canonical(owner, left) : "none",
               *other = right ? json_canonical(owner, right) : "none";
    const bool fits = strlen(one) <= LONGEST_SHOWN_VALUE && strlen(other) <= LONGEST_SHOWN_VALUE;
    string_list_add(owner, found,
                    fits ? text_format(owner, "%s: %s against %s", name, one, other)
                         : text_format(owner, "%s: not the same", name));
}

static void compare_records(arena *owner, const struct fact *wanted, const json_t *left, const json_t *right,
                            string_list *found) {
    for (size_t index = 0; index < json_array_size(left); index++) {
        const json_t *one = json_array_get(left, index);
        const char *name = json_text_or(one, wanted->identity, "");
        for (size_t place = 0; place < json_array_size(right); place++) {
            const json_t *other = json_array_get(right, place);
            if (text_equal(json_text_or(other, wanted->identity, ""), name)) {
                compare_values(owner, text_format(owner, "%s, %s of %s", wanted->part, wanted->field, name),
                               json_object_get(one, wanted->field), json_object_get(other, wanted->field),
                               found);
            }
        }
    }
}

string_list machine_differences(arena *owner, const json_t *left, const json_t *right, uint32_t aspects) {
    string_list found = {0};
    for (const struct fact *next = facts; next < facts + COUNT_OF(facts); next++) {
        if (!(aspects & next->aspect)) {
            continue;
        }
        const json_t *one = json_object_get(left, next->part), *other = json_object_get(right, next->part);
        if (next->identity) {
            compare_records(owner, next, one, other, &found);
        } else if (next->field) {
            compare_values(owner, text_format(owner, "%s %s", next->part, next->field),
                           json_object_get(one, next->field), json_object_get(other, next->field), &found);
        } else {
            compare_values(owner, next->part, one, other, &found);
        }
    }
    return found;
}
