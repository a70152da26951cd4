// The values that a parameter takes in a table.
#pragma once

#include "harness/support/text.h"

// Ascending, without repeats. A zeroed axis is empty.
typedef struct {
    double *values;
    size_t count;
} axis;

// 0 stands for an absent parameter, and is not added.
void axis_add(arena *owner, axis *self, double value);
// What a reader calls the parameter.
const char *axis_label(const char *parameter);
