// The ledger: a text file with one line of JSON for each time that a build was recorded. docs/tracking.md has
// the format.
#pragma once

#include "harness/support/workspace.h"

enum { LEDGER_FORMAT = 1 };

typedef struct {
    json_t **records; // in the order of the file
    size_t count;
    string_list notes; // about lines that were passed over
} ledger;

// An object that has only the key by which a record is known.
json_t *ledger_new_record(workspace *space);
// With `may_be_absent`, a file that is not there is an empty ledger.
bool ledger_load(workspace *space, const char *path, bool may_be_absent, ledger *self, cz_error *error);
// Several processes may append at once.
bool ledger_append(arena *owner, const char *path, const json_t *record, cz_error *error);
