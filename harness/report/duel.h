// The best of some routes against the best of their baselines, on one corpus and pattern.
#pragma once

#include "harness/report/document.h"

typedef struct {
    const entry *corpus, *pattern;
    // Drawn strings of the pattern's length and number count together, as one point of a curve.
    bool pools_draws;
} duel_ground;

// The cheapest route of a side.
typedef struct {
    const cell *cell; // NULL if no route of the side was measured
    summary costs;
} champion;

typedef struct {
    champion route, baseline;
    double ratio, deviation; // the baseline's mean cost over the route's; 0 unless both were measured
} duel;

// A route's cell for this search, or NULL. A decoder has one cell for all patterns.
const cell *duel_cell(const results *data, cell_kind kind, const entry *corpus, const entry *route,
                      const entry *pattern);
// What a kept run cost by the spec's metric. Without one, a profile's cost is that of the spec's stages.
double duel_cost(const table_spec *spec, const cell *source, size_t round);
// The ticks or cycles of a profile's run in the stages that the array names; for NULL, in all.
double duel_stage_cost(const cell *profile, size_t round, const json_t *stages);

// Chosen from the planned runs alone, so that further runs cannot change the choice.
champion duel_champion(const results *data, const table_spec *spec, const route_list *side,
                       duel_ground ground);
// Only the rounds that both sides ran count. In a later one a route runs alone, and finds the caches warm.
duel duel_between(const results *data, const table_spec *spec, champion route, champion baseline,
                  bool pools_draws);
duel duel_hold(const results *data, const table_spec *spec, const route_list *routes,
               const route_list *baselines, duel_ground ground);
