// What one czbench command owns, and where it finds its data.
#pragma once

#include <jansson.h>

#include "harness/support/files.h"

typedef struct {
    arena memory;
    json_t *documents;    // every JSON value that lives as long as the command
    const char *programs; // the directory of this executable
    const char *data;     // holds suites/, regexsets/, corpora/ and plots/
    const char *cache;    // corpora, their compressed forms and the oracle's counts
} workspace;

// The data directory is $CZBENCH_DATA, or ../share/czgrep from the executable, or the checkout above it.
// Call workspace_close whether or not this succeeds.
bool workspace_open(workspace *space, cz_error *error);
void workspace_close(workspace *space);

// Takes over the caller's reference to `value`, and returns it.
json_t *workspace_keep(workspace *space, json_t *value);
// The text of a UTF-8 or UTF-16 file as UTF-8, or NULL.
const char *workspace_read(workspace *space, const char *path, cz_error *error);
// The JSON object in a UTF-8 or UTF-16 file, owned by the workspace; or NULL.
json_t *workspace_load(workspace *space, const char *path, cz_error *error);
// FOLDER/NAME.json in the data directory if there is one, otherwise `name_or_path` if that file exists,
// otherwise NULL with an error that calls the thing a `noun`.
const char *workspace_find(workspace *space, const char *folder, const char *noun, const char *name_or_path,
                           cz_error *error);
