#include <inttypes.h>
#include <string.h>

#include "harness/commands/commands.h"
#include "harness/commands/run_options.h"
#include "harness/results/likeness.h"
#include "harness/results/noise.h"
#include "harness/results/results.h"
#include "harness/support/json.h"

typedef struct {
    json_t *machine;
    const char **directories; // by shard number
    uint64_t count;
} merger;

// Times in UTC sort as text.
static void widen_period(json_t *merged, const json_t *part) {
    if (strcmp(json_text_or(part, "started", ""), json_text_or(merged, "started", "")) < 0) {
        json_object_set(merged, "started", json_object_get(part, "started"));
    }
    if (strcmp(json_text_or(part, "finished", ""), json_text_or(merged, "finished", "")) > 0) {
        json_object_set(merged, "finished", json_object_get(part, "finished"));
    }
}

static void join_notes(json_t *merged, const json_t *part) {
    json_t *notes = json_object_get(merged, "notes");
    const json_t *more = json_object_get(part, "notes");
    for (size_t index = 0; index < json_array_size(more); index++) {
        json_t *note = json_array_get(more, index);
        size_t place = 0;
        while (place < json_array_size(notes) && !json_equal(json_array_get(notes, place), note)) {
            place++;
        }
        if (place == json_array_size(notes)) {
            json_array_append(notes, note);
        }
    }
}

static bool admit(workspace *space, merger *self, const char *directory, const json_t *machine,
                  cz_error *error) {
    const json_t *part = json_object_get(machine, "shard");
    const uint64_t number = json_count_or(part, "number", 0), count = json_count_or(part, "count", 0);
    if (number < 1 || number > count || count > MOST_SHARDS) {
        return error_set(error, ERROR_USAGE, "is not a shard; those come from `czbench run --shard I/N`");
    }
    if (!json_object_get(machine, "finished")) {
        return error_set(error, ERROR_USAGE, "did not finish; run its command again with --resume");
    }
    if (!self->machine) {
        *self = (merger){workspace_keep(space, json_deep_copy(machine)),
                         arena_new(&space->memory, count, sizeof *self->directories), count};
        json_object_del(self->machine, "load");
    }
    // Nodes may build czgrep in different places, which changes its bytes and not its speed.
    const string_list differences = machine_differences(
        &space->memory, self->machine, machine, ASPECT_ALL & ~(uint32_t)(ASPECT_SHARD | ASPECT_BINARY));
    if (differences.count) {
        return error_set(error, ERROR_USAGE, "is unlike the first shard, so they cannot be merged: %s",
                         differences.items[0]);
    }
    if (self->directories[number - 1]) {
        return error_set(error, ERROR_USAGE, "shard %" PRIu64 " is given twice", number);
    }
    self->directories[number - 1] = directory;
    widen_period(self->machine, machine);
    join_notes(self->machine, machine);
    load_account_add(self->machine, load_account_of(machine));
    return true;
}

static bool merge(workspace *space, const string_list *directories, const char *out, cz_error *error) {
    arena *memory = &space->memory;
    merger self = {0};
    for (size_t index = 0; index < directories->count; index++) {
        const char *directory = directories->items[index];
        results part;
        if (!results_load(space, directory, &part, error) ||
            !(admit(space, &self, directory, part.machine, error) || error_blame(error, directory))) {
            return false;
        }
    }
    row_set rows = {0};
    for (uint64_t index = 0; index < self.count; index++) {
        if (!self.directories[index]) {
            return error_set(error, ERROR_USAGE, "shard %" PRIu64 " of %" PRIu64 " is missing", index + 1,
                             self.count);
        }
        if (!rows_load(memory, self.directories[index], &rows, error)) {
            return false;
        }
    }
    json_object_del(self.machine, "shard");
    json_object_set_new(self.machine, "merged_shards", json_integer((json_int_t)self.count));
    return directory_is_unused(out, error) && make_directories(memory, out, error) &&
           rows_save(memory, out, &rows, error) &&
           json_save(memory, self.machine, text_format(memory, "%s/machine.json", out), error) &&
           printf("Results: %s\n", out) > 0;
}

verdict command_merge(workspace *space, int argc, char **argv, cz_error *error) {
    run_options options;
    const bool ok = run_options_parse(&space->memory, FOR_DIRECTORIES, argc, argv, &options, error) &&
                    (options.operands.count ||
                     error_set(error, ERROR_USAGE, "merge takes the directories of a run's shards")) &&
                    merge(space, &options.operands,
                          options.out ? options.out : directory_for_results(&space->memory, "merged"), error);
    return ok ? VERDICT_GOOD : VERDICT_ERROR;
}
