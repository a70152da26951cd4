// What the ledger asks of git. Without git, or outside a repository, both do nothing.
#pragma once

#include "harness/support/workspace.h"

// If the repository of the working directory knows the commit, gives the record its hash, subject and
// position.
void git_describe_commit(arena *owner, const char *commit, json_t *record);
// Sees to it that git merges two branches of the ledger by keeping the lines of both.
bool git_merge_by_union(arena *owner, const char *ledger_path, cz_error *error);
