#include "harness/track/git.h"

#include <ctype.h>
#include <string.h>

#include "harness/support/process.h"

// The first line that it prints, or NULL if it fails.
static const char *ask(arena *owner, const char *directory, const char *const *argv) {
    process_outcome outcome;
    cz_error ignored;
    return process_run(&(process_request){.argv = argv, .directory = directory, .timeout_seconds = 60},
                       &outcome, &ignored) &&
                   outcome.end == PROCESS_EXITED && outcome.code == 0
               ? text_first_line(owner, outcome.output.text)
               : NULL;
}

#define GIT(owner, directory, ...) ask(owner, directory, (const char *const[]){"git", __VA_ARGS__, NULL})

void git_describe_commit(arena *owner, const char *commit, json_t *record) {
    const char *hash = GIT(owner, NULL, "rev-parse", "--verify", "--quiet", "--end-of-options",
                           text_format(owner, "%s^{commit}", commit));
    if (!hash) {
        return;
    }
    const char *subject = GIT(owner, NULL, "show", "--no-patch", "--no-show-signature", "--format=%s", hash);
    const char *shallow = GIT(owner, NULL, "rev-parse", "--is-shallow-repository");
    const char *count = shallow && text_equal(shallow, "false")
                            ? GIT(owner, NULL, "rev-list", "--count", "--first-parent", hash)
                            : NULL;
    uint64_t position;
    json_object_set_new(record, "hash", json_string(hash));
    json_object_set_new(record, "subject", json_string(subject ? subject : ""));
    if (count && text_to_number(count, &position)) {
        json_object_set_new(record, "position", json_integer((json_int_t)position));
    }
}

bool git_merge_by_union(arena *owner, const char *ledger_path, cz_error *error) {
    const char *slash = strrchr(ledger_path, '/');
    const char *directory =
        slash ? text_format(owner, "%.*s/", (int)(slash - ledger_path), ledger_path) : "./";
    char *name = text_format(owner, "%s", slash ? slash + 1 : ledger_path);
    const char *answer = GIT(owner, directory, "check-attr", "merge", "--", name);
    if (!answer || !strstr(answer, ": merge: unspecified") ||
        GIT(owner, directory, "check-ignore", "--quiet", "--", name)) {
        return true;
    }
    for (char *next = name; *next; next++) {
        *next = (char)(isalnum((uint8_t)*next) || strchr("._-", *next) ? *next : '?');
    }
    const char *path = text_format(owner, "%s.gitattributes", directory);
    const bool is_new = !file_exists(path);
    FILE *attributes = fopen(path, "ae");
    if (!attributes) {
        return error_file(error, path);
    }
    fprintf(attributes, "%s/%s merge=union\n", is_new ? "" : "\n", name);
    fprintf(stderr, "Added a line to %s, by which git merges the ledger. Commit it too.\n", path);
    return fclose(attributes) == 0 || error_file(error, path);
}
