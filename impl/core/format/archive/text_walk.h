// The texts in a file, each of them opened. A file that is no archive has one.
#pragma once

#include "core/format/opening.h"

typedef enum {
    MEMBER_SKIPPED,
    MEMBER_IF_ARCHIVE, // it is not wanted itself, but its members may be
    MEMBER_WANTED,
} member_choice;

typedef struct {
    const void *context;
    member_choice (*choose)(const void *context, const char *path); // NULL wants them all
    member_choice itself;                                           // for the file that holds them
    const char *only; // if not NULL: the one member that is wanted, named as in walked_text
} member_filter;

typedef struct {
    opening_rules opening;
    // Bit n stands for format n, and holds for the file itself.
    uint32_t expected; // the user has said that it is one of these
    uint32_t
        stored; // it will be searched as it is stored, so it is not unwrapped unless it may be an archive
    // NULL makes an archive one text: tar and its kin as they stand, and zip and 7z as their members' texts
    // in a row. Otherwise each member is a text.
    const member_filter *members;
} walk_rules;

typedef struct {
    // "{PATH}" for each archive that it is in, the outermost first, and safe to print. It is "" for the file
    // itself.
    const char *name;
    opened_text *text;
} walked_text;

typedef struct text_walk text_walk;

// `from` is at its start. It and the filter must outlive the walk.
text_walk *text_walk_new(input *from, const walk_rules *rules);
// The same for all members of an archive that is open, and that outlives the walk.
text_walk *text_walk_inside(opened_text *archive);
void text_walk_free(text_walk *self);
// Returns TASK_OK, TASK_NONE, or TASK_FAILED with the name of what failed; the walk may then go on. The text
// lasts until the next call.
task_status text_walk_next(text_walk *self, walked_text *next, cz_error *error);
// For a caller that goes on after a failure, the walk's or a text's: that one is not returned again.
void text_walk_note_failure(text_walk *self, const cz_error *error);
