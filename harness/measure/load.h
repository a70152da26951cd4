// Whether other work got in the way of a stretch of measuring.
#pragma once

#include "harness/results/noise.h"

// Running totals in seconds, over the CPUs that this process may use.
typedef struct {
    double clock, cpus;
    double working, idle, stolen;
    double own; // the CPU time of this process and of the children that it has waited for
} load_reading;

// From /proc/stat, or from the file that $CZBENCH_PROC_STAT names. Without it, no load is seen.
load_reading load_read(void);
// The account of the time between two readings, in which the runs waited so long for a CPU.
load_account load_between(load_reading first, load_reading last, double waiting_seconds);
