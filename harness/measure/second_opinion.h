// Counts outside the measurements: by the oracle or by czgrep's library, on a corpus or on an excerpt of it.
#pragma once

#include "harness/measure/trial.h"

// A file in memory that child processes can open. fclose on its stream removes it.
typedef struct {
    FILE *stream;
    const char *path;
} excerpt;

bool excerpt_open(arena *owner, excerpt *self, cz_error *error);
bool excerpt_flush(excerpt *self, cz_error *error);

// Both count the lines of the plain file at `path`, and give NO_COUNT if the search is refused or fails.
// `spelling` is a pattern in the oracle's dialect; NULL stands for the trial's own.
bool ask_oracle(const bench *setting, const trial *subject, const char *spelling, const char *path,
                uint64_t *count, cz_error *error);
// `matcher` may be NULL.
bool ask_library(const bench *setting, const trial *subject, const char *matcher, const char *path,
                 uint64_t *count, cz_error *error);
