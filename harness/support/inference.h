// Confidence intervals and tests.
#pragma once

#include <stdbool.h>

#include "harness/support/statistics.h"

// The value that Student's t stays below with this probability, which is over 0.5 and under 1.
double student_quantile(double probability, double freedom);

typedef struct {
    double centre;
    double margin; // half the width of the 95% interval; NAN when there are too few values for one
} estimate;

estimate estimate_mean(const summary *values);
// The first mean less the second, with Welch's interval.
estimate estimate_difference(const summary *first, const summary *second);

typedef struct {
    double ratio;     // the geometric mean of the pairs' ratios; NAN for no pair
    double low, high; // NAN for fewer than two pairs
} ratio_interval;

// The ratio of two things that were measured in pairs, side by side, with Student's interval on the
// logarithms. `logarithms` holds log(first / second) of each pair. `confidence` is, say, 0.95.
ratio_interval paired_ratio(const summary *logarithms, double confidence);

// For normal values, the standard deviation over the median distance from the centre.
#define DEVIATIONS_A_MEDIAN_DISTANCE 1.4826

// Sorts the values. 0 for none.
double median(double *values, size_t count);
// Hodges and Lehmann's estimate of the values' centre: the median of the means of all pairs. 0 for none.
double robust_centre(const double *values, size_t count);

// The standard error of that estimate, from the values' median distance from it. With few values that can be
// small by chance, and more is allowed for. 1 for fewer than two.
double robust_error(const double *values, size_t count);

// Wilcoxon's signed-rank test: the chance of values at least this far above 0, were they symmetric about it.
// It is exact, with ties too. Zeros are left out. Time is cubic in `count`, which is at most this.
enum { MOST_RANKED_VALUES = 1000 };
double signed_rank_p(const double *values, size_t count);
