// The data of a figure. A gnuplot script in plots/ decides how it looks.
#pragma once

#include "harness/support/workspace.h"

typedef struct {
    size_t panel, group, series; // places in the plot's lists
    double value, deviation;
} plot_point;

typedef struct {
    const char *name;
    const char *script; // plots/SCRIPT.gp
    const char *title, *subtitle, *group_label, *value_label;
    const char *warning; // stays in every form of the figure; may be NULL
    string_list panels, groups, series;
    bool logarithmic; // the axis of the values, where the script has the choice
    bool factors;     // a deviation multiplies and divides its value, where the script has the choice

    plot_point *points;
    size_t point_count;
} plot;

// Adds a point, and to the lists those of its names that are new.
void plot_add(arena *owner, plot *self, const char *panel, const char *group, const char *series,
              double value, double deviation);

// Whether the values span so much that they want a logarithmic axis.
bool plot_spans_widely(const plot *self);

// Writes NAME.gp, which holds the data, and has gnuplot draw NAME.svg, NAME.png and NAME.pdf from it. The PDF
// has no title: NAME.tex is a LaTeX figure with that as its caption.
bool plot_draw(workspace *space, const plot *self, const char *directory, cz_error *error);
// Only NAME.gp and NAME.pdf.
bool plot_print(workspace *space, const plot *self, const char *directory, cz_error *error);
