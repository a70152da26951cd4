#include "harness/support/statistics.h"

#include <math.h>

// Welford's update, which keeps its precision when the values are large and close together.
void summary_add(summary *self, double value) {
    const double distance = value - self->mean;
    self->count++;
    self->mean += distance / (double)self->count;
    self->squares += distance * (value - self->mean);
}

double summary_deviation(const summary *self) {
    return self->count > 1 ? sqrt(self->squares / (double)(self->count - 1)) : 0;
}

double ratio_deviation(const summary *numerator, const summary *denominator) {
    const double relative = hypot(summary_deviation(numerator) / numerator->mean,
                                  summary_deviation(denominator) / denominator->mean);
    return relative * numerator->mean / denominator->mean;
}

void ratio_summary_add(ratio_summary *self, double ratio) {
    self->lowest = self->logarithms.count ? fmin(self->lowest, ratio) : ratio;
    self->highest = fmax(self->highest, ratio);
    summary_add(&self->logarithms, log(ratio));
}

double geometric_mean(const ratio_summary *self) {
    return exp(self->logarithms.mean);
}
