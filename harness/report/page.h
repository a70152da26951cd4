// report.html: one page that holds its plots, its style and its script, and so needs nothing else.
#pragma once

#include "harness/report/document.h"

typedef struct {
    // The same sections twice. Programs find routes by their labels in the first; the second has their words.
    document report, plain;
    const char *directory; // where the report has been published
} page_part;

// The page opens with the answers of all parts.
bool page_write(workspace *space, const page_part *parts, size_t count, const char *path, cz_error *error);
