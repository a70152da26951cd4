#include "harness/support/inference.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "core/base/memory.h"

// With t = sqrt(freedom) tan(angle), the density is a power of cos(angle), which Simpson's rule sums well.
static double student_probability(double angle, double freedom) {
    enum { STEPS = 400 };
    double sum = 0;
    for (uint32_t step = 0; step <= STEPS; step++) {
        const double weight = step == 0 || step == STEPS ? 1 : step % 2 ? 4 : 2;
        sum += weight * pow(cos(angle * step / STEPS), freedom - 1);
    }
    return 0.5 +
           exp(lgamma((freedom + 1) / 2) - lgamma(freedom / 2)) / sqrt(M_PI) * sum * angle / (3 * STEPS);
}

double student_quantile(double probability, double freedom) {
    const double farthest = 1000;
    double low = 0, high = atan((freedom > 30 ? 10 : farthest) / sqrt(freedom));
    for (uint32_t step = 0; step < 32; step++) {
        const double middle = (low + high) / 2;
        *(student_probability(middle, freedom) < probability ? &low : &high) = middle;
    }
    return sqrt(freedom) * tan((low + high) / 2);
}

static double variance_of_mean(const summary *values) {
    return pow(summary_deviation(values), 2) / (double)values->count;
}

estimate estimate_mean(const summary *values) {
    return (estimate){values->mean, values->count < 2 ? NAN
                                                      : student_quantile(0.975, (double)values->count - 1) *
                                                            sqrt(variance_of_mean(values))};
}

estimate estimate_difference(const summary *first, const summary *second) {
    estimate result = {first->mean - second->mean, NAN};
    if (first->count > 1 && second->count > 1) {
        const double one = variance_of_mean(first), other = variance_of_mean(second), both = one + other;
        const double spread =
            one * one / (double)(first->count - 1) + other * other / (double)(second->count - 1);
        result.margin = spread > 0 ? student_quantile(0.975, both * both / spread) * sqrt(both) : 0;
    }
    return result;
}

ratio_interval paired_ratio(const summary *logarithms, double confidence) {
    const double centre = logarithms->count ? logarithms->mean : NAN;
    const double margin = logarithms->count < 2
                              ? NAN
                              : student_quantile((1 + confidence) / 2, (double)logarithms->count - 1) *
                                    sqrt(variance_of_mean(logarithms));
    return (ratio_interval){exp(centre), exp(centre - margin), exp(centre + margin)};
}

static int compare_values(const void *left, const void *right) {
    const double one = *(const double *)left, other = *(const double *)right;
    return (one > other) - (one < other);
}

double median(double *values, size_t count) {
    qsort(values, count, sizeof *values, compare_values);
    return count ? (values[(count - 1) / 2] + values[count / 2]) / 2 : 0;
}

double robust_centre(const double *values, size_t count) {
    double *means = memory_new(count * (count + 1) / 2, sizeof *means);
    size_t pairs = 0;
    for (size_t first = 0; first < count; first++) {
        for (size_t second = first; second < count; second++) {
            means[pairs++] = (values[first] + values[second]) / 2;
        }
    }
    const double centre = median(means, pairs);
    free(means);
    return centre;
}

double robust_error(const double *values, size_t count) {
    if (count < 2) {
        return 1;
    }
    const double centre = robust_centre(values, count);
    double *distances = memory_new(count, sizeof *distances);
    for (size_t index = 0; index < count; index++) {
        distances[index] = fabs(values[index] - centre);
    }
    const double deviation = DEVIATIONS_A_MEDIAN_DISTANCE * median(distances, count);
    free(distances);
    return (1.1 + 3 / (double)count) * deviation / sqrt((double)count);
}

// Twice the rank of a value's size, which is whole also where ties share their ranks.
static size_t doubled_rank(const double *values, size_t count, double value) {
    size_t rank = 1;
    for (size_t index = 0; index < count; index++) {
        rank += values[index] == 0                  ? 0U
                : fabs(values[index]) < fabs(value) ? 2U
                                                    : fabs(values[index]) == fabs(value);
    }
    return rank;
}

double signed_rank_p(const double *values, size_t count) {
    // chances[sum] is the chance that random signs give the positive values so far that sum of ranks.
    double *chances = memory_new(count * (count + 1) + 1, sizeof *chances);
    chances[0] = 1;
    size_t most = 0, observed = 0;
    for (size_t index = 0; index < count; index++) {
        const size_t rank = values[index] == 0 ? 0 : doubled_rank(values, count, values[index]);
        observed += values[index] > 0 ? rank : 0;
        most += rank;
        for (size_t sum = most + 1; sum-- > 0;) {
            chances[sum] = (chances[sum] + (sum >= rank ? chances[sum - rank] : 0)) / 2;
        }
    }
    double p = 0;
    for (size_t sum = observed; sum <= most; sum++) {
        p += chances[sum];
    }
    free(chances);
    return p;
}
