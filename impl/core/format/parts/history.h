// The room in which a stream's text is copied, after the window that its matches may reach into. Chunks point
// into it, so the text is never copied out. When a page is full, the window moves to another.
#pragma once

#include "core/base/buffer.h"

typedef struct history_page history_page;

// A zeroed one is empty. Calls on a history and its pages never overlap.
typedef struct {
    history_page *page, *spare;
} text_history;

// Returns where the next `room` bytes go, or NULL for lack of memory. At least `window` bytes before that
// place are the text so far, if it is that long.
uint8_t *history_reserve(text_history *self, size_t window, size_t room, cz_error *error);
// Adds the bytes written there. Their page stays until it is given back, even after history_free.
history_page *history_commit(text_history *self, size_t length);
// Both may be NULL.
void history_give_back(text_history *self, history_page *page);
void history_free(text_history *self);
