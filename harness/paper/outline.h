// paper/outline.json: the report's parts, their items, and the items' claims.
#pragma once

#include "harness/paper/claim.h"

typedef struct {
    const char *heading, *remark; // no remark is NULL
    const char *suite;            // NULL for an item without measurements
    const char *other_run;        // a directory that takes the suite's place if it is there; may be NULL
    json_t *exhibits;
    claim *claims;
    size_t claim_count;
} outline_item;

typedef struct {
    const char *name, *title, *source;
    outline_item *items;
    size_t item_count;
} outline_part;

typedef struct {
    outline_part *parts;
    size_t part_count;
} outline;

// A part is an object, or the name of a file beside the outline that holds one.
bool outline_load(workspace *space, outline *self, cz_error *error);
