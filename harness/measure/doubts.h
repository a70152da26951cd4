// Signs that a user's own patterns or text are not read as they were meant, though every count is right.
#pragma once

#include "harness/measure/schedule.h"

// Adds a note for each. The cells' expected counts are known.
void doubts_note(arena *owner, const schedule *cells, string_list *notes);
