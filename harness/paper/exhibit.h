// A table or plot of a run, as the outline shows it.
#pragma once

#include "harness/paper/runs.h"

typedef struct {
    paper_runs *runs;
    const char *out; // the directory of the LaTeX
    FILE *appendix;
    string_list said; // the notes that the current topic has had
} exhibition;

// It goes into the appendix, or with "as" into a file of that name, for the article to place.
bool exhibit_write(exhibition *hall, const char *suite, json_t *definition, cz_error *error);
