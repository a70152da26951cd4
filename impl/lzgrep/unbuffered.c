#include "lzgrep/unbuffered.h"

bool unbuffered_search(lzw_window *self, size_t block, cz_error *error) {
    const automaton *tables = self->automaton;
    const lzw_entry *entries = self->entries;
    uint16_t *stack = self->prefixes;
    uint32_t state = self->state;
    uint64_t end = self->ends[block - 1];
    for (; block < self->count; block++) {
        const uint32_t code = self->codes[block];
        const size_t length = entries[code].length;
        self->ends[block] = end += length;
        // The rest of a matching line need not be read.
        if (RARELY(state & ACCEPTS) && !self->newlines[code]) {
            continue;
        }
        for (size_t depth = 0, prefix = code; depth < length; depth++, prefix = entries[prefix].prefix) {
            stack[depth] = (uint8_t)entries[prefix].known;
        }
        self->inspected += length;
        for (size_t depth = length; depth-- > 0;) {
            if (!RARELY(state & ACCEPTS)) {
                state = (tables->next + tables->column_of[stack[depth]])[state];
            } else if (stack[depth] == '\n') {
                const uint64_t newline = end - 1 - depth;
                state = 0;
                if (!buffer_append(&self->matches, &newline, sizeof newline, error)) {
                    return false;
                }
            }
        }
    }
    self->state = state;
    self->line_matches = state & ACCEPTS;
    return true;
}
