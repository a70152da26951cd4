// A sliding window on an input that can be read only once, so that threads can read it at any offset. Only
// the thread that claims chunks reads the input itself. To the others, the window ends where the bytes so
// far do, so they never wait for a writer.
#pragma once

#include "core/base/input.h"

typedef struct spool spool;

// Whether a spool can tell when reading `from` would wait. That is not so for a member of a piped archive.
bool spool_suits(const input *from);
// It starts at the input's offset, and reads on from there.
spool *spool_new(input *from);
void spool_free(spool *self);
// The same bytes at the same offsets. Reading it in order goes on past the window, and ends the window's use.
input *spool_input(spool *self);

// Reads up to that offset, and returns whether it got there. It waits for a writer only briefly, and not at
// all for one that has been slow.
bool spool_fill(spool *self, uint64_t end);
// Waits until there is another byte, or the input is over.
void spool_await(spool *self);
// Nothing before that offset will be read.
void spool_keep_from(spool *self, uint64_t offset);

// The offsets that the window holds. Any thread may ask.
typedef struct {
    uint64_t begin, end;
    bool is_over;            // no more will come
    const cz_error *failure; // NULL unless that is why
} spool_state;

spool_state spool_look(spool *self);
