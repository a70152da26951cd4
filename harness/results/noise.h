// How far a run can be trusted: what its controls show, and whether other work disturbed it.
#pragma once

#include "harness/results/results.h"
#include "harness/support/inference.h"

// What the machine did beside the measurements. machine.json keeps the sum over a run as "load".
typedef struct {
    double seconds;           // of the measuring that was kept
    double disturbed_seconds; // the part of that in which the machine was busy
    // In that part: the CPU time of other work, the time that the host withheld, and the runs' wait for a
    // CPU.
    double other_seconds, stolen_seconds, waiting_seconds;
    double repeated_runs; // thrown away and made again
} load_account;

load_account load_account_of(const json_t *machine);
void load_account_add(json_t *machine, load_account more);
// What to tell the reader if the run was disturbed; otherwise NULL.
const char *load_warning(arena *owner, const json_t *machine);

typedef struct {
    bool busy;
    ratio_interval control; // a route against itself; NAN without a control
    const entry *route;     // that route, if it was the same in every search
    double floor;           // ratios from 1 / floor to floor mean nothing; 1 without a control
} run_noise;

run_noise noise_of(const results *data);

typedef enum {
    SPEED_UNMEASURED,
    SPEED_BUSY,
    SPEED_FASTER,
    SPEED_SLOWER,
    SPEED_LEVEL,
    SPEED_INCONCLUSIVE,
} speed_verdict;

speed_verdict speed_judge(ratio_interval speed, const run_noise *noise);
const char *speed_verdict_name(speed_verdict verdict);

// A sentence that names the corpora on which start-up is most of what was timed, or NULL.
const char *start_up_warning(arena *owner, const results *data);
