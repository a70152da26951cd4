// Corpora: the manifest's, a user's own files, and their compressed forms in the cache.
#pragma once

#include "harness/plan/route.h"

typedef struct {
    const char *name;
    const char *path;   // of the text
    const char *origin; // the user's file or directory, as an absolute path; NULL for the manifest's
    const char *given;  // the one file that holds just this text, as the user stores it; may be NULL
    uint64_t bytes;
    sha256 digest;
    bool generated;
    bool has_crlf, has_only_cr, ends_in_cr; // set by corpus_note_line_ends
    bool unsearched;                        // only routes without a pattern run on it
    bool sliced;                            // a prefix that a group of cells asked for
    string_list sizes;                      // those of the groups' sizes that it serves
    json_t *record;                         // its entry in machine.json
} corpus;

// The manifest's corpora by name, or NULL.
json_t *corpus_manifest(workspace *space, cz_error *error);

// `request` is a name in the manifest or a path. After either, ":SIZE" asks for the whole lines within the
// first SIZE bytes; a generator makes that much. A corpus that the cache lacks is fetched or generated.
// `unavailable` tells a failed download from other errors.
bool corpus_obtain(workspace *space, const char *request, corpus *self, bool *unavailable, cz_error *error);

// These two replace the corpus's text, and bring its record, if it has one, up to date.
// Keeps the whole lines within the first `limit` bytes, which may be none.
bool corpus_cut_down(workspace *space, uint64_t limit, corpus *self, cz_error *error);
// Removes each LF that would end a line of fewer than `shortest` bytes.
bool corpus_join_lines(workspace *space, uint64_t shortest, corpus *self, cz_error *error);

bool corpus_note_line_ends(corpus *self, cz_error *error);

// The path of the corpus in a format of formats.json, "plain" or "given"; NULL on failure. It is compressed
// if the cache lacks it, and its size goes into the corpus's record.
const char *corpus_in_format(workspace *space, const corpus *self, const char *format, cz_error *error);
// Notes in the corpus's record, under `key`, the size that code_point_size gives for it in an LZ4 format.
bool corpus_note_code_point_size(workspace *space, const corpus *self, const char *format, const char *key,
                                 cz_error *error);
