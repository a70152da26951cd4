// The runs in one directory, from which the paper is made. Each is read when it is first asked for.
#pragma once

#include "harness/report/document.h"

typedef struct {
    workspace *space;
    const char *directory;
    string_list names;
    document **reports; // for each of those; NULL if it was not run
} paper_runs;

// `report` becomes NULL if there is no such directory. Labels say which routes are ours.
bool runs_find(paper_runs *self, const char *name, const document **report, cz_error *error);
bool runs_are_empty(const paper_runs *self);

// These describe the runs that were found so far.
void runs_write_warnings(const paper_runs *self, FILE *stream);
void runs_write_machines(const paper_runs *self, FILE *stream);
void runs_write_programs(const paper_runs *self, FILE *stream);
void runs_write_inventory(const paper_runs *self, FILE *stream);
