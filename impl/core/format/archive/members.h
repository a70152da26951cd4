// The texts in a file, with every archive in it opened and all compression taken off.
#pragma once

#include "core/format/stack.h"

typedef enum {
    MEMBER_SKIPPED,
    MEMBER_IF_ARCHIVE, // it is not wanted itself, but its members may be
    MEMBER_WANTED,
} member_choice;

typedef struct {
    const void *context;
    member_choice (*choose)(const void *context, const char *path);
} member_filter;

typedef struct {
    // "{PATH}" for each archive that it is in, the outermost first, and safe to print. It is "" for a file
    // that is no archive.
    const char *name;
    input *text;
} member_text;

typedef struct member_walk member_walk;

// `from` is at its start. `itself` is the choice for it, and `filter` may be NULL. All must outlive the walk.
member_walk *member_walk_new(input *from, member_choice itself, const member_filter *filter,
                             const source_options *options);
void member_walk_free(member_walk *self);
// Returns TASK_OK, TASK_NONE, or TASK_FAILED with the name of what failed; the walk may then go on. The
// member lasts until the next call.
task_status member_walk_next(member_walk *self, member_text *next, cz_error *error);
// For a caller that goes on after a failure, the walk's or a member's: that one is not returned again.
void member_walk_note_failure(member_walk *self, const cz_error *error);
