// The verdicts on all claims of the outline, in the forms that the report and claims.csv need.
#pragma once

#include "harness/paper/outline.h"

typedef struct {
    const outline_part *part;
    const claim *subject;
    claim_verdict under[CONDITIONS_END];
} finding;

typedef struct {
    finding *items;
    size_t count;
} finding_list;

void findings_write_csv(arena *owner, FILE *stream, const finding_list *all);
// The rows of the table of all claims.
void findings_write_summary(arena *owner, FILE *stream, const finding_list *all);
// Every figure, verdict and tally, for the prose of report.tex to quote.
void findings_write_values(arena *owner, FILE *stream, const finding_list *all);
// One claim with all that its verdicts rest on.
void finding_write(arena *owner, FILE *stream, const finding *self);

// Prints the verdicts that differ between two runs of one outline. Returns how many went from "holds" to
// "does not hold" or back.
size_t findings_compare(arena *owner, const finding_list *first, const finding_list *second);
