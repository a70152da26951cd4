// A progress line on standard error: redrawn on a terminal, and an occasional line anywhere else.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    const char *activity;
    bool terminal;
    uint64_t started_ns, shown_ns;
} progress;

progress progress_begin(const char *activity);
// Whether it is time to show progress again.
bool progress_is_due(const progress *self);
// `seconds_left` is for the whole command, or else NAN.
void progress_show(progress *self, size_t done, size_t total, double seconds_left);
// Takes the line off a terminal, so that a message can follow.
void progress_clear(const progress *self);
double progress_seconds(const progress *self);
