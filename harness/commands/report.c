#include "harness/report/report.h"

#include <dirent.h>
#include <stdlib.h>

#include "harness/commands/commands.h"
#include "harness/report/publish.h"

static bool holds(arena *owner, const char *directory, const char *name) {
    return file_exists(text_format(owner, "%s/%s", directory, name));
}

// The directory itself, unless it only holds the runs of several suites. One with a report.md is a
// comparison.
static string_list runs_in(arena *owner, const char *directory) {
    string_list found = {0};
    struct dirent **names = NULL;
    const bool is_leaf = holds(owner, directory, "machine.json") || holds(owner, directory, "report.md");
    const int count = is_leaf ? 0 : scandir(directory, &names, NULL, alphasort);
    for (int index = 0; index < count; index++) {
        const char *path = text_format(owner, "%s/%s", directory, names[index]->d_name);
        if (names[index]->d_name[0] != '.' && holds(owner, path, "machine.json")) {
            string_list_add(owner, &found, path);
        }
        free(names[index]);
    }
    free(names);
    if (!found.count) {
        string_list_add(owner, &found, directory);
    }
    return found;
}

verdict command_report(workspace *space, int argc, char **argv, cz_error *error) {
    if (argc != 2) {
        error_set(error, ERROR_USAGE, "report takes one results directory");
        return VERDICT_ERROR;
    }
    const string_list runs = runs_in(&space->memory, argv[1]);
    page_part *parts = arena_new(&space->memory, runs.count, sizeof *parts);
    bool ok = true;
    for (size_t index = 0; ok && index < runs.count; index++) {
        ok = report_build_part(space, runs.items[index], &parts[index], error) &&
             publish_files(space, &parts[index], error);
    }
    return ok && publish_answers(space, parts, runs.count, argv[1], error) ? VERDICT_GOOD : VERDICT_ERROR;
}
