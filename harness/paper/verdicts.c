#include "harness/paper/verdicts.h"

#include <math.h>

#include "harness/paper/typeset.h"
#include "harness/support/csv.h"

static const char *number(arena *owner, double value) {
    return isfinite(value) ? text_format(owner, "%.5g", value) : "";
}

void findings_write_csv(arena *owner, FILE *stream, const finding_list *all) {
    static const char *const columns[] = {"paper",     "claim",    "conditions", "baseline",
                                          "published", "at_least", "at_most",    "measured",
                                          "low",       "high",     "verdict",    "size"};
    csv_write_row(stream, columns, COUNT_OF(columns));
    for (const finding *next = all->items; next < END_OF(all->items, all->count); next++) {
        const claim *subject = next->subject;
        for (claim_conditions conditions = 0; conditions < CONDITIONS_END; conditions++) {
            const claim_verdict *verdict = &next->under[conditions];
            const char *baseline = subject->tests[conditions].baseline;
            if (!baseline) {
                continue;
            }
            const char *const fields[COUNT_OF(columns)] = {
                next->part->name,
                text_format(owner, "%s: %s (%s)%s%s", subject->id, subject->says, subject->place,
                            *subject->measure ? ". " : "", subject->measure),
                claim_conditions_name(conditions),
                verdict->unmeasured
                    ? text_format(owner, "%s (not measured: %s)", baseline, verdict->unmeasured)
                    : baseline,
                subject->published,
                number(owner, subject->least),
                number(owner, subject->most),
                number(owner, verdict->figure.ratio),
                number(owner, verdict->figure.low),
                number(owner, verdict->figure.high),
                claim_outcome_name(verdict->outcome),
                claim_size(subject, verdict->figure),
            };
            csv_write_row(stream, fields, COUNT_OF(fields));
        }
    }
}

static const char *bounds_text(arena *owner, const claim *self) {
    const char *unit = claim_unit(self);
    return isinf(self->least) && isinf(self->most) ? ""
           : isinf(self->most)                     ? text_format(owner, "≥ %g%s", self->least, unit)
           : isinf(self->least)                    ? text_format(owner, "≤ %g%s", self->most, unit)
                                : text_format(owner, "%g–%g%s", self->least, self->most, unit);
}

static const char *figure_text(arena *owner, const claim_verdict *verdict) {
    return verdict->unmeasured ? "" : interval_text(owner, verdict->figure);
}

void findings_write_summary(arena *owner, FILE *stream, const finding_list *all) {
    for (const finding *next = all->items; next < END_OF(all->items, all->count); next++) {
        if (next == all->items || next[-1].part != next->part) {
            typeset_macro(stream, "paperrow", next->part->title, NULL);
        }
        typeset_macro(stream, "claimrow", next->subject->id, next->subject->says, next->subject->published,
                      bounds_text(owner, next->subject), NULL);
    }
}

static void write_tallies(arena *owner, FILE *stream, const finding_list *all, claim_conditions conditions) {
    for (claim_outcome outcome = 0; outcome < OUTCOME_END; outcome++) {
        size_t count = 0;
        for (size_t index = 0; index < all->count; index++) {
            count += all->items[index].subject->tests[conditions].suite &&
                     all->items[index].under[conditions].outcome == outcome;
        }
        typeset_macro(stream, "settally", claim_conditions_name(conditions), claim_outcome_name(outcome),
                      text_format(owner, "%zu", count), NULL);
    }
}

static void write_result(arena *owner, FILE *stream, const finding *self, claim_conditions conditions) {
    const claim *subject = self->subject;
    const claim_verdict *verdict = &self->under[conditions];
    const ratio_interval figure = verdict->figure;
    const char *name = claim_conditions_name(conditions);
    typeset_macro(
        stream, "setresult", subject->id, name,
        verdict->unmeasured ? NO_VALUE
                            : text_format(owner, "%.*f", *claim_unit(subject) == '%' ? 0 : 2, figure.ratio),
        claim_outcome_name(verdict->outcome), figure_text(owner, verdict), claim_size(subject, figure), NULL);
    if (isfinite(figure.low) && isfinite(figure.high)) {
        // TikZ calculates with these, so a minus sign must stay bare. The id is letters and digits.
        fprintf(stream, "\\setinterval{%s}{%s}{%.3f}{%.3f}{%.3f}\n", subject->id, name, figure.low,
                figure.ratio, figure.high);
    }
}

void findings_write_values(arena *owner, FILE *stream, const finding_list *all) {
    typeset_macro(stream, "settally", "all", "claims", text_format(owner, "%zu", all->count), NULL);
    for (claim_conditions conditions = 0; conditions < CONDITIONS_END; conditions++) {
        write_tallies(owner, stream, all, conditions);
    }
    for (const finding *next = all->items; next < END_OF(all->items, all->count); next++) {
        const claim *subject = next->subject;
        if (isfinite(subject->published_low)) {
            typeset_macro(stream, "setpublished", subject->id, number(owner, subject->published_low),
                          number(owner, subject->published_high), NULL);
        }
        for (claim_conditions conditions = 0; conditions < CONDITIONS_END; conditions++) {
            if (subject->tests[conditions].suite) {
                write_result(owner, stream, next, conditions);
            }
        }
    }
}

static void add_matching_figure(arena *owner, const claim *subject, const contrast *cells,
                                string_list *sentences) {
    const contrast matching = contrast_matching(owner, cells);
    if (!matching.count) {
        string_list_add(owner, sentences, "No line matches in these cells.");
    } else if (matching.count < cells->count) {
        string_list_add(owner, sentences,
                        text_format(owner, "Without the %zu that match no line: %s.",
                                    cells->count - matching.count,
                                    interval_text(owner, claim_figure(subject, &matching, 0.95))));
    }
}

static const char *evidence(arena *owner, const claim *subject, const claim_verdict *verdict) {
    const contrast *cells = &verdict->cells;
    string_list sentences = {0};
    const char *routes = cells->baselines.count
                             ? text_format(owner, "%s against %s", route_list_name(owner, &cells->routes),
                                           route_list_name(owner, &cells->baselines))
                             : route_list_labels(owner, &cells->routes);
    string_list_add(owner, &sentences, text_format(owner, "Routes: %s.", routes));
    if (verdict->row_count > 1) {
        string_list_add(
            owner, &sentences,
            text_format(owner, "It holds in %zu of %zu rows, and the figure is from the worst, row “%s”.",
                        verdict->rows_holding, verdict->row_count, verdict->row));
    }
    string_list_add(owner, &sentences,
                    text_format(owner, "%s, %s.", text_counted(owner, cells->count, "cell"),
                                contrast_is_exact(cells)
                                    ? "without noise"
                                    : text_counted(owner, contrast_rounds(cells), "round")));
    add_matching_figure(owner, subject, cells, &sentences);
    if (cells->left_out) {
        string_list_add(owner, &sentences,
                        text_format(owner, "Left out for lack of a measurement: %s.",
                                    text_counted(owner, cells->left_out, "cell")));
    }
    return string_list_join(owner, &sentences, " ");
}

void finding_write(arena *owner, FILE *stream, const finding *self) {
    const claim *subject = self->subject;
    const char *bounds = bounds_text(owner, subject);
    const char *terms =
        text_format(owner, "%s%sPublished: %s.%s%s%s", subject->measure, *subject->measure ? ". " : "",
                    subject->published, *bounds ? " Needed: " : "", bounds, *bounds ? "." : "");
    typeset_macro(stream, "claim", subject->id, subject->says, subject->place, terms, NULL);
    const char *then = self->under[AS_IN_THE_PAPER].unmeasured, *now = self->under[AS_OF_TODAY].unmeasured;
    const bool one_reason = then && now && text_equal(then, now);
    for (claim_conditions conditions = 0; conditions < CONDITIONS_END; conditions++) {
        if (!subject->tests[conditions].suite || (one_reason && conditions == AS_OF_TODAY)) {
            continue;
        }
        const claim_verdict *verdict = &self->under[conditions];
        const char *reason = verdict->unmeasured, *size = claim_size(subject, verdict->figure);
        typeset_macro(
            stream, "test",
            one_reason && conditions == AS_IN_THE_PAPER ? "both" : claim_conditions_name(conditions),
            claim_outcome_name(verdict->outcome), figure_text(owner, verdict),
            text_format(owner, "%s%s%sBaseline: %s.", *size ? "Size: " : "", size, *size ? ". " : "",
                        subject->tests[conditions].baseline),
            reason ? text_format(owner, "Reason: %s.", reason) : evidence(owner, subject, verdict), NULL);
    }
    typeset_macro(stream, "claimends", subject->remark ? subject->remark : "", NULL);
}

size_t findings_compare(arena *owner, const finding_list *first, const finding_list *second) {
    size_t count = 0, changed = 0, reversed = 0;
    for (size_t index = 0; index < first->count; index++) {
        for (claim_conditions conditions = 0; conditions < CONDITIONS_END; conditions++) {
            const claim_verdict *one = &first->items[index].under[conditions],
                                *other = &second->items[index].under[conditions];
            count += first->items[index].subject->tests[conditions].suite != NULL;
            if (one->outcome == other->outcome) {
                continue;
            }
            changed++;
            reversed += (one->outcome == CLAIM_HOLDS && other->outcome == CLAIM_FAILS) ||
                        (one->outcome == CLAIM_FAILS && other->outcome == CLAIM_HOLDS);
            printf("%s, %s: %s at %s, then %s at %s\n", first->items[index].subject->id,
                   claim_conditions_name(conditions), claim_outcome_name(one->outcome),
                   interval_text(owner, one->figure), claim_outcome_name(other->outcome),
                   interval_text(owner, other->figure));
        }
    }
    printf("Of %zu verdicts, %zu differ in the second run, and %zu between 'holds' and 'does not hold'.\n",
           count, changed, reversed);
    return reversed;
}
