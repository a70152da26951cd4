// Reads a report's tables as paper/outline.json asks: parts of them, and the papers' claims against them.
#pragma once

#include "harness/report/document.h"

// The rows that `choice` names in "rows", with the columns that it names in "columns"; all where it names
// none.
table table_select(const table *source, const json_t *choice);

typedef enum { CLAIM_UNMEASURED, CLAIM_HOLDS, CLAIM_FAILS } claim_outcome;

typedef struct {
    claim_outcome outcome;
    const char *wanted, *measured; // as text
} claim_verdict;

// `source` is NULL if the run lacks the table. Fails if the claim is malformed.
bool claim_judge(arena *owner, json_t *claim, const table *source, claim_verdict *verdict, cz_error *error);
