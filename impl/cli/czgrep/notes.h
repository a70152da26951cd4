// What czgrep says when an answer is probably not the one that was meant: once for each cause, at the end,
// and only if the cause could have changed the answer.
#pragma once

#include "cli/czgrep/options.h"

typedef enum {
    NOTE_UTF16,
    NOTE_NOT_UTF8,
    NOTE_CR,
    NOTE_NULL_DATA,
    NOTE_ARCHIVE,
    NOTE_CONTAINER,
    NOTE_REMARK,
    NOTE_END
} note_kind;

// Start from {.request = ...}.
typedef struct {
    const command *request;
    struct note {
        char *file; // the first that gave cause, or NULL
        const char *text;
    } notes[NOTE_END];
} note_book;

void notes_consider(note_book *self, const file_report *file);
// Prints them and frees them. `selected` is of the whole run.
void notes_finish(note_book *self, bool selected);
