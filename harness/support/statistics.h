// Summaries that take one value at a time. A zeroed summary is empty.
#pragma once

#include <stddef.h>

typedef struct {
    size_t count;
    double mean;
    double squares; // the sum of squared distances from the mean
} summary;

void summary_add(summary *self, double value);
// The sample standard deviation; 0 for fewer than two values.
double summary_deviation(const summary *self);
// The standard deviation of numerator.mean / denominator.mean that the two deviations imply, to first order.
double ratio_deviation(const summary *numerator, const summary *denominator);

typedef struct {
    summary logarithms;
    double lowest, highest;
} ratio_summary;

// `ratio` must be positive.
void ratio_summary_add(ratio_summary *self, double ratio);
double geometric_mean(const ratio_summary *self);
