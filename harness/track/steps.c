#include "harness/track/steps.h"

#include <math.h>
#include <stdlib.h>

#include "harness/support/inference.h"

// A time has a step if that explains this much of the squared standard errors: a little over four of them.
static const double STEP_COST = 18;
// Where code lies in memory changes times by a percent or two, so a smaller step is not named.
static const double LEAST_TIME_STEP = 0.03;
// The noise between two records that their own errors do not show: at least this, and for a short series
// that.
static const double LEAST_NOISE = 0.005, SHORT_SERIES_NOISE = 0.012;
static const double MOST_CORRELATION = 0.6, CHANCE_CORRELATION = 0.15;
enum { SHORT_SERIES = 8, FAR_LAG = 3 };

// Whether a count changed by more than `percent`, by more than the metric's least amount, and beyond its
// noise.
static bool count_differs(const series_point *points, size_t count, size_t first, size_t second,
                          gate_metric measure, double percent) {
    double usual = 0;
    for (size_t index = 0; index < count; index++) {
        usual += points[index].noise / (double)count;
    }
    const double noise = fmax(usual, fmax(points[first].noise, points[second].noise));
    const double low = fmin(points[first].value, points[second].value),
                 distance = fabs(points[first].value - points[second].value);
    return distance > gate_metrics[measure].least && distance / low > percent / 100 + 2 * noise;
}

// The standard deviation that the differences at this distance imply. A step spoils only a few of them.
static double deviation_at(const series_point *points, size_t count, size_t lag) {
    double *distances = memory_new(count, sizeof *distances);
    for (size_t index = lag; index < count; index++) {
        distances[index - lag] = fabs(log(points[index].value / points[index - lag].value));
    }
    const double deviation = DEVIATIONS_A_MEDIAN_DISTANCE * median(distances, count - lag) / M_SQRT2;
    free(distances);
    return deviation;
}

typedef struct {
    double weight, sum, squares;
} moments;

// Running sums of the weighted logarithms, with an empty one first. A weight is one over the variance, which
// is raised for noise that resembles the last record's: a mean of such records is less sure than their number
// says.
static moments *weigh(const series_point *points, size_t count) {
    double stated = 0, hidden = SHORT_SERIES_NOISE * SHORT_SERIES_NOISE, inflation = 1;
    for (size_t index = 0; index < count; index++) {
        stated += pow(fmin(points[index].noise, 0.05), 2) / (double)count;
    }
    if (count >= SHORT_SERIES) {
        const double near = deviation_at(points, count, 1),
                     far = fmax(near, deviation_at(points, count, FAR_LAG));
        const double correlation =
            far > 0 ? fmax(0, fmin(MOST_CORRELATION, 1 - pow(near / far, 2)) - CHANCE_CORRELATION) : 0;
        const double whole = near * near / (1 - correlation);
        hidden = fmax(LEAST_NOISE * LEAST_NOISE, whole - stated);
        inflation = (1 + correlation) / (1 - correlation);
    }
    moments *sums = memory_new(count + 1, sizeof *sums);
    for (size_t index = 0; index < count; index++) {
        const double weight = 1 / (pow(points[index].noise, 2) + inflation * hidden),
                     value = log(points[index].value / points->value);
        sums[index + 1] = (moments){sums[index].weight + weight, sums[index].sum + weight * value,
                                    sums[index].squares + weight * value * value};
    }
    return sums;
}

static moments between(const moments *sums, size_t first, size_t end) {
    return (moments){sums[end].weight - sums[first].weight, sums[end].sum - sums[first].sum,
                     sums[end].squares - sums[first].squares};
}

static double level_of(const moments *sums, size_t first, size_t end) {
    const moments part = between(sums, first, end);
    return part.sum / part.weight;
}

// The division into levels that fits best at STEP_COST a step. starts[end] is where the level that ends there
// begins.
static size_t *divide(const moments *sums, size_t count) {
    size_t *starts = memory_new(count + 1, sizeof *starts);
    double *costs = memory_new(count + 1, sizeof *costs);
    for (size_t end = 1; end <= count; end++) {
        costs[end] = INFINITY;
        for (size_t first = 0; first < end; first++) {
            const moments part = between(sums, first, end);
            const double cost = costs[first] + STEP_COST + part.squares - part.sum * part.sum / part.weight;
            starts[end] = cost < costs[end] ? first : starts[end];
            costs[end] = fmin(cost, costs[end]);
        }
    }
    free(costs);
    return starts;
}

static step_list time_steps(arena *owner, const series_point *points, size_t count) {
    moments *sums = weigh(points, count);
    size_t *starts = divide(sums, count);
    step_list found = {0};
    for (size_t end = count; starts[end]; end = starts[end]) {
        const size_t at = starts[end];
        const double before = level_of(sums, starts[at], at), after = level_of(sums, at, end);
        if (fabs(after - before) > LEAST_TIME_STEP) {
            *APPEND(owner, found.items, found.count) =
                (level_step){at, points->value * exp(before), points->value * exp(after)};
        }
    }
    free(starts);
    free(sums);
    return found;
}

step_list steps_find(arena *owner, const series_point *points, size_t count, gate_metric measure) {
    if (gate_metrics[measure].pass == PASS_TIME) {
        return time_steps(owner, points, count);
    }
    step_list found = {0};
    for (size_t at = 1; at < count; at++) {
        if (count_differs(points, count, at - 1, at, measure, gate_metrics[measure].percent)) {
            *APPEND(owner, found.items, found.count) =
                (level_step){at, points[at - 1].value, points[at].value};
        }
    }
    return found;
}

// One time is too noisy to be a level. Each end is the mean of its level, or with no step between them of a
// third of the points.
static level_drift time_drift(const series_point *points, size_t count, size_t accepted, double percent) {
    moments *all = weigh(points, count);
    const moments *sums = all + accepted;
    const size_t length = count - accepted, third = (length + 2) / 3;
    size_t *starts = divide(sums, length), first_end = length;
    while (starts[first_end]) {
        first_end = starts[first_end];
    }
    const size_t last_start = starts[length] ? starts[length] : length - third;
    first_end = starts[length] ? first_end : third;
    const double before = level_of(sums, 0, first_end), after = level_of(sums, last_start, length);
    const double error =
        sqrt(1 / between(sums, 0, first_end).weight + 1 / between(sums, last_start, length).weight);
    free(starts);
    free(all);
    return (level_drift){points->value * exp(before), points->value * exp(after),
                         after - before > fmax(sqrt(STEP_COST) * error, LEAST_TIME_STEP) &&
                             after - before - error > log1p(percent / 100)};
}

level_drift drift_find(const series_point *points, size_t count, size_t accepted, gate_metric measure,
                       double percent) {
    const metric_row *row = &gate_metrics[measure];
    if (row->pass == PASS_TIME) {
        return time_drift(points, count, accepted, percent);
    }
    const double before = points[accepted].value, after = points[count - 1].value;
    return (level_drift){
        before, after,
        after > before && count_differs(points, count, accepted, count - 1, measure,
                                        row->pass == PASS_RESOURCES ? fmax(percent, row->percent) : percent)};
}
