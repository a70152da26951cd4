#include "harness/compare/bencher.h"

#include "harness/support/json.h"

static void add_cell(arena *owner, const scheduled_cell *source, gate_metric measure, json_t *all) {
    const figure_span span = figure_span_of(owner, pass_figures(owner, source, measure));
    const run_key key = trial_key(&source->trial);
    const char *name = text_format(owner, "%s / %s / %s", key.route, key.corpus, key.pattern_id);
    const double scale = gate_metrics[measure].bencher_scale;
    if (span.middle <= 0) {
        return;
    }
    if (!json_object_get(all, name)) {
        json_object_set_new(all, name, json_object());
    }
    json_object_set_new(json_object_get(all, name), gate_metrics[measure].bencher_name,
                        json_pack("{s:f s:f s:f}", "value", scale * span.middle, "lower_value",
                                  scale * span.least, "upper_value", scale * span.most));
}

bool bencher_write(workspace *space, const pass_set *passes, const char *path, cz_error *error) {
    json_t *all = workspace_keep(space, json_object());
    for (gate_metric measure = 0; measure < GATE_METRIC_END; measure++) {
        const schedule *cells = metric_set_has(passes->metrics, measure)
                                    ? &new_lane(passes->of[gate_metrics[measure].pass])->cells
                                    : NULL;
        for (size_t index = 0; cells && index < cells->count; index++) {
            add_cell(&space->memory, &cells->cells[index], measure, all);
        }
    }
    return json_save(&space->memory, all, path, error);
}
