// Tries a list's regexes where their keys stand. Each is compiled when its key first turns up. One thread's.
#pragma once

#include "core/match/strings/list.h"

// Start from the first two fields.
typedef struct {
    const pattern_list *list;
    const key_set *set;
    struct trial **trials; // by regex
    size_t live;
    uint64_t texts_passed; // in bytes, so that each line has a place of its own
    const uint8_t *text;
    size_t length;
    uint64_t effort; // of all trials, in about the steps of an automaton
} regex_trials;

void trials_set_text(regex_trials *self, const uint8_t *text, size_t length);
// Whether regexes[number] matches in the line text[begin, end), which has its key at `key`. A failure counts
// as a match, and fills `error`.
bool trials_match(regex_trials *self, size_t number, size_t begin, size_t end, size_t key, cz_error *error);
void trials_release(regex_trials *self);
