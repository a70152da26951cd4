#include "harness/results/noise.h"

#include <math.h>
#include <stddef.h>

static const double LEVEL_WITHIN = 1.05;
// The share of a run that may stay disturbed. Rounds spread it over all routes alike, and intervals show it.
static const double TOLERATED_SHARE = 0.05;

static const struct {
    const char *key;
    size_t offset;
} load_fields[] = {{"seconds", offsetof(load_account, seconds)},
                   {"disturbed_seconds", offsetof(load_account, disturbed_seconds)},
                   {"other_seconds", offsetof(load_account, other_seconds)},
                   {"stolen_seconds", offsetof(load_account, stolen_seconds)},
                   {"waiting_seconds", offsetof(load_account, waiting_seconds)},
                   {"repeated_runs", offsetof(load_account, repeated_runs)}};

static double *field_of(load_account *account, size_t index) {
    return (double *)((char *)account + load_fields[index].offset);
}

load_account load_account_of(const json_t *machine) {
    load_account self = {0};
    for (size_t index = 0; index < COUNT_OF(load_fields); index++) {
        *field_of(&self, index) =
            json_number_value(json_object_get(json_object_get(machine, "load"), load_fields[index].key));
    }
    return self;
}

void load_account_add(json_t *machine, load_account more) {
    load_account known = load_account_of(machine);
    json_t *sum = json_object();
    for (size_t index = 0; index < COUNT_OF(load_fields); index++) {
        json_object_set_new(sum, load_fields[index].key,
                            json_real(*field_of(&known, index) + *field_of(&more, index)));
    }
    json_object_set_new(machine, "load", sum);
}

static bool was_busy(load_account load) {
    return load.disturbed_seconds > 0 && load.disturbed_seconds > TOLERATED_SHARE * load.seconds;
}

const char *load_warning(arena *owner, const json_t *machine) {
    const load_account load = load_account_of(machine);
    const double span = load.disturbed_seconds;
    return !was_busy(load)
               ? NULL
               : text_format(
                     owner,
                     "No verdict is given, because the machine was busy for %.0f%% of this run. In that time "
                     "other "
                     "work used %.1f CPUs, the host withheld %.1f, and the runs waited for a CPU %.0f%% of "
                     "the time. Measure again when it is idle.",
                     100 * span / fmax(span, load.seconds), load.other_seconds / span,
                     load.stolen_seconds / span, fmin(100, 100 * load.waiting_seconds / span));
}

static const cell *original_of(const results *data, const cell *control) {
    const cell *found = results_cell(data, KIND_PROCESS, control->corpus, control->route, control->pattern);
    return cell_is_measured(control) && cell_is_measured(found) ? found : NULL;
}

// The two sides do the same work, so every pair of runs is one sample of the noise.
run_noise noise_of(const results *data) {
    run_noise self = {.busy = was_busy(load_account_of(data->machine))};
    summary logarithms = {0};
    for (const cell *twin = data->controls; twin < END_OF(data->controls, data->control_count); twin++) {
        const cell *original = twin->kind == KIND_TWIN ? original_of(data, twin) : NULL;
        for (size_t round = 0; original && round < original->kept_count && round < twin->kept_count;
             round++) {
            self.route = !logarithms.count || self.route == twin->route ? twin->route : NULL;
            summary_add(&logarithms, log((double)twin->kept[round]->cost.wall_ns /
                                         (double)original->kept[round]->cost.wall_ns));
        }
    }
    self.control = paired_ratio(&logarithms, 0.95);
    self.floor = isnan(self.control.low) ? 1 : fmax(self.control.high, 1 / self.control.low);
    return self;
}

speed_verdict speed_judge(ratio_interval speed, const run_noise *noise) {
    return isnan(speed.ratio)                                            ? SPEED_UNMEASURED
           : noise->busy                                                 ? SPEED_BUSY
           : speed.low > noise->floor                                    ? SPEED_FASTER
           : speed.high < 1 / noise->floor                               ? SPEED_SLOWER
           : speed.low >= 1 / LEVEL_WITHIN && speed.high <= LEVEL_WITHIN ? SPEED_LEVEL
                                                                         : SPEED_INCONCLUSIVE;
}

const char *speed_verdict_name(speed_verdict verdict) {
    static const char *const names[] = {"not measured", "the machine was busy", "faster", "slower",
                                        "level",        "inconclusive"};
    return names[verdict];
}

// Of the least times, since a few runs have no better estimate.
static double least_time(const cell *source) {
    double least = INFINITY;
    for (size_t index = 0; index < source->kept_count; index++) {
        least = fmin(least, (double)source->kept[index]->cost.wall_ns);
    }
    return least;
}

const char *start_up_warning(arena *owner, const results *data) {
    string_list found = {0};
    for (const entry *text = data->corpora.items; text < END_OF(data->corpora.items, data->corpora.count);
         text++) {
        ratio_summary shares = {0};
        for (const cell *next = data->controls; next < END_OF(data->controls, data->control_count); next++) {
            const cell *original =
                next->kind == KIND_START_UP && next->corpus == text ? original_of(data, next) : NULL;
            if (original) {
                ratio_summary_add(&shares, fmin(1, least_time(next) / least_time(original)));
            }
        }
        if (shares.logarithms.count && geometric_mean(&shares) > 0.5) {
            string_list_add(owner, &found,
                            text_format(owner, "%.0f%% on %s", 100 * geometric_mean(&shares), text->name));
        }
    }
    return found.count
               ? text_format(owner,
                             "Start-up is most of what was timed: %s. A longer text shows the search itself.",
                             string_list_join(owner, &found, ", "))
               : NULL;
}
