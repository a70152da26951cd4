#include "harness/track/chart.h"

#include <math.h>

#include "harness/report/escape.h"

enum { WIDTH = 370, HEIGHT = 130, LEFT = 62, RIGHT = 360, TOP = 18, BOTTOM = 108, MOST_DOTS = 100 };
enum { LABEL_WIDTH = 110 };

typedef struct {
    double low, high, builds;
} scale;

const char *series_figure_text(arena *owner, gate_metric measure, double value) {
    return gate_metrics[measure].pass == PASS_TIME
               ? text_format(owner, "%.3f", value)
               : text_format(owner, "%.*f", gate_metrics[measure].decimals, value);
}

// The axis spans at least the metric's threshold either way, so that noise looks as small as it is.
static scale scale_of(const timeline *history, const series *shown) {
    double low = INFINITY, high = 0;
    for (size_t index = 0; index < shown->count; index++) {
        low = fmin(low, shown->points[index].value);
        high = fmax(high, shown->points[index].value);
    }
    const double margin =
        fmax(0.05 * (high - low), gate_metrics[shown->measure].percent / 100 * low - (high - low) / 2);
    return (scale){fmax(0, low - margin), high + margin, fmax(1, (double)history->build_count - 1)};
}

static double x_of(scale axes, size_t build_place) {
    return LEFT + 6 + (RIGHT - LEFT - 12) * (double)build_place / axes.builds;
}

static double y_of(scale axes, double value) {
    return BOTTOM - (BOTTOM - TOP) * (value - axes.low) / (axes.high - axes.low);
}

static void write_text(FILE *stream, double x, double y, const char *anchor, const char *text) {
    fprintf(stream, "<text x=\"%.0f\" y=\"%.0f\" text-anchor=\"%s\">", x, y, anchor);
    write_html(stream, text);
    fputs("</text>", stream);
}

static const char *tick_text(arena *owner, double value) {
    return value >= 1e9   ? text_format(owner, "%.4g G", value / 1e9)
           : value >= 1e6 ? text_format(owner, "%.4g M", value / 1e6)
                          : text_format(owner, value >= 1e3 ? "%.0f" : "%.4g", value);
}

static double size_of(const level_step *step) {
    return fabs(log(step->after / step->before));
}

// Of the steps that are too close for a label each, the largest gets it.
static bool has_label(const series *shown, scale axes, const step_list *steps, const level_step *step) {
    const double x = x_of(axes, shown->points[step->at].build);
    for (const level_step *other = steps->items; other < steps->items + steps->count; other++) {
        const bool larger = other < step ? size_of(other) >= size_of(step) : size_of(other) > size_of(step);
        if (larger && fabs(x_of(axes, shown->points[other->at].build) - x) < LABEL_WIDTH) {
            return false;
        }
    }
    return true;
}

static void write_step(arena *owner, FILE *stream, const timeline *history, const series *shown, scale axes,
                       level_step step, bool labelled) {
    const size_t place = shown->points[step.at].build;
    const double x = x_of(axes, place), percent = 100 * (step.after / step.before - 1);
    fprintf(stream, "<g class=\"%s\"><title>", step.after > step.before ? "rise" : "fall");
    write_html(stream, text_format(owner, "%+.1f%% at %s %s", percent, history->builds[place].name,
                                   history->builds[place].subject));
    fprintf(stream, "</title><path d=\"M%.1f %dV%d\"/>", x, TOP - 4, BOTTOM);
    if (labelled) {
        write_text(stream, fmin(x, WIDTH - LABEL_WIDTH / 2.0), TOP - 7, "middle",
                   text_format(owner, "%+.1f%% %.7s", percent, history->builds[place].name));
    }
    fputs("</g>", stream);
}

void chart_write(arena *owner, FILE *stream, const timeline *history, const series *shown,
                 const step_list *steps) {
    const scale axes = scale_of(history, shown);
    const metric_row *measure = &gate_metrics[shown->measure];
    fputs("<figure><figcaption>", stream);
    write_html(stream, text_format(owner, "%s on %s, %s: %s%s%s%s", shown->route, shown->corpus,
                                   shown->pattern, measure->noun,
                                   measure->pass == PASS_TIME      ? " over the anchor's"
                                   : shown->measure == GATE_MEMORY ? " in MB"
                                                                   : "",
                                   shown->begun_by ? ", after a change of " : "",
                                   shown->begun_by ? shown->begun_by : ""));
    fprintf(stream,
            "</figcaption><svg role=\"img\" viewBox=\"0 0 %d %d\"><path class=\"axes\" d=\"M%d %dV%dH%d\"/>",
            WIDTH, HEIGHT, LEFT, TOP, BOTTOM, RIGHT);
    write_text(stream, LEFT - 4, TOP + 8, "end", tick_text(owner, axes.high));
    write_text(stream, LEFT - 4, BOTTOM, "end", tick_text(owner, axes.low));
    write_text(stream, LEFT, HEIGHT - 7, "start", text_format(owner, "%.12s", history->builds->name));
    write_text(stream, RIGHT, HEIGHT - 7, "end",
               text_format(owner, "%.12s", history->builds[history->build_count - 1].name));
    fprintf(stream, "<path class=\"accepted\" d=\"M%.1f %dl-4 7h8z\"/>", x_of(axes, history->accepted),
            BOTTOM);
    for (size_t index = 0; index < steps->count; index++) {
        write_step(owner, stream, history, shown, axes, steps->items[index],
                   has_label(shown, axes, steps, &steps->items[index]));
    }
    fputs("<polyline points=\"", stream);
    for (const series_point *next = shown->points; next < shown->points + shown->count; next++) {
        fprintf(stream, "%.1f,%.1f ", x_of(axes, next->build), y_of(axes, next->value));
    }
    fputs("\"/>", stream);
    for (const series_point *next = shown->points;
         shown->count <= MOST_DOTS && next < shown->points + shown->count; next++) {
        fprintf(stream, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2\"/>", x_of(axes, next->build),
                y_of(axes, next->value));
    }
    fputs("</svg></figure>\n", stream);
}
