// One drawn command, timed with czgrep and with ripgrep in turn.
#pragma once

#include "harness/hunt/command.h"

typedef struct {
    workspace *space;
    const char *czgrep;
    uint32_t timeout_seconds;
    double limit; // of czgrep's time over ripgrep's; a command over it is a find
} duel_rules;

typedef enum {
    DUEL_TIMED,
    DUEL_COUNTS_DIFFER, // so the work is not the same
    DUEL_NO_RIVAL,      // ripgrep refuses the command, or both run out of time
    DUEL_BROKEN,        // czgrep fails where ripgrep does not
} duel_end;

typedef struct {
    drawn_command command;
    duel_end end;
    uint64_t ours_ns, theirs_ns; // the least of their runs; a run that is stopped counts as its limit
} duel;

static inline double duel_ratio(const duel *self) {
    return (double)self->ours_ns / (double)self->theirs_ns;
}

bool duel_is_find(const duel_rules *rules, const duel *self);
// One run of each is enough where czgrep is well ahead. Otherwise there are several.
bool duel_run(const duel_rules *rules, const drawn_command *command, duel *self, cz_error *error);
// Replaces a find by simpler ones for as long as they keep most of its ratio.
bool duel_shrink(const duel_rules *rules, duel *self, cz_error *error);
