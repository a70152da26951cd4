// A small plot of one series, as a figure of a page. A ledger has hundreds, which gnuplot would take minutes
// for.
#pragma once

#include "harness/track/timeline.h"

void chart_write(arena *owner, FILE *stream, const timeline *history, const series *shown,
                 const step_list *steps);
// A figure in the metric's unit; for time, as a multiple of the anchor's.
const char *series_figure_text(arena *owner, gate_metric measure, double value);
