#include "lzgrep/window.h"

#include <stdlib.h>

#include "lzgrep/unbuffered.h"

static void define_entry(lzw_window *self, direct_method method, size_t code, uint32_t prefix, lzw_entry from,
                         uint32_t byte) {
    // Case is ignored by changing what the initial codes stand for.
    self->entries[code] =
        (lzw_entry){(uint16_t)prefix, (uint16_t)(from.length + 1),
                    shifts_extend(&self->shifts, method, from.known, from.length, self->strings->fold[byte])};
}

lzw_window *window_new(direct_method method, const search_strings *strings) {
    const size_t room = 1 + strings->longest + BEFORE_BATCH + LZW_BATCH;
    lzw_window *self = memory_new(1, sizeof *self);
    self->strings = strings;
    self->codes = memory_new(room, sizeof *self->codes);
    self->grams = memory_new(room, sizeof *self->grams);
    self->ends = memory_new(room, sizeof *self->ends);
    self->bytes = memory_new(strings->longest, 1);
    self->count = 1;
    shifts_init(&self->shifts, method, strings);
    for (uint32_t byte = 0; byte < TERMINALS; byte++) {
        define_entry(self, self->shifts.method, byte, 0, (lzw_entry){.known = shifts_empty(&self->shifts)},
                     byte);
    }
    self->newlines['\n'] = 1;
    return self;
}

void window_free(lzw_window *self) {
    shifts_release(&self->shifts);
    buffer_free(&self->matches);
    free(self->codes);
    free(self->grams);
    free(self->ends);
    free(self->bytes);
    free(self);
}

void window_define(lzw_window *self, const grammar_batch *batch) {
    const direct_method method = self->shifts.method;
    for (size_t index = 0; index < batch->rule_count; index++) {
        const grammar_rule rule = batch->rules[index];
        define_entry(self, method, batch->first_rule + index, rule.left, self->entries[rule.left],
                     rule.right);
        self->newlines[batch->first_rule + index] =
            (uint16_t)(self->newlines[rule.left] + (rule.right == '\n'));
    }
}

// A block shorter than a q-gram is padded with the text before it.
ALWAYS_INLINE uint32_t padded_gram(uint32_t before, lzw_entry entry) {
    return (uint32_t)((uint64_t)before << 8 * min_size(entry.length, LONGEST_GRAM)) | entry.known;
}

// The entry for the first `length` bytes of a block. The chain is kept, so that the windows within one long
// block do not each follow it from the end.
static uint32_t prefix_of(lzw_window *self, size_t block, size_t length) {
    if (self->unfolded != block) {
        self->unfolded = block;
        self->unfolded_to = self->entries[self->codes[block]].length;
        self->prefixes[self->unfolded_to] = (uint16_t)self->codes[block];
    }
    for (; self->unfolded_to > length; self->unfolded_to--, self->inspected++) {
        self->prefixes[self->unfolded_to - 1] = self->entries[self->prefixes[self->unfolded_to]].prefix;
    }
    return self->prefixes[length];
}

// Writes up to `wanted` bytes that end with `code`, a prefix of `block`, to the end of self->bytes.
static size_t unfold_bytes(lzw_window *self, size_t block, uint32_t code, size_t wanted) {
    size_t count = 0;
    while (count < wanted && block > 0) {
        const lzw_entry entry = self->entries[code];
        self->bytes[self->strings->longest - ++count] = (uint8_t)entry.known;
        code = entry.length > 1 ? entry.prefix : self->codes[--block];
    }
    return count;
}

void window_turn_over(lzw_window *self) {
    const size_t last = self->count - 1,
                 kept = unfold_bytes(self, last, self->codes[last], self->strings->longest);
    self->ends[0] = self->ends[last] - kept;
    for (size_t block = 1; block <= kept; block++) {
        self->codes[block] = self->bytes[self->strings->longest - kept + block - 1];
        self->ends[block] = self->ends[0] + block;
        self->grams[block] = self->grams[block - 1] << 8 | self->codes[block];
    }
    self->count = 1 + kept;
    self->unfolded = 0;
    self->matches.length = 0;
}

// The shift from `code`, a prefix of `block`, which ends within the window.
ALWAYS_INLINE size_t shift_from(lzw_window *self, direct_method method, size_t block, uint32_t code) {
    const lzw_entry entry = self->entries[code];
    const uint32_t known = method == BM_MULTICHAR ? padded_gram(self->grams[block - 1], entry) : entry.known;
    self->inspected++;
    return shift_of(&self->shifts, method, known, entry.length,
                    self->ends[block - 1] + entry.length - self->start);
}

// The shift for a window that ends within block `last`, in the order of the paper's Figure 5 (left); 0 if
// nothing rules the window out.
ALWAYS_INLINE size_t examine(lzw_window *self, direct_method method, size_t last) {
    const uint64_t start = self->start, *ends = self->ends;
    size_t shift;
    for (size_t block = last - 1; ends[block] > start; block--) {
        if ((shift = shift_from(self, method, block, self->codes[block]))) {
            return shift;
        }
    }
    // A whole block has told all that its bytes could.
    for (size_t block = last - 1; method <= BM_MULTICHAR && ends[block] > start; block--) {
        uint32_t code = self->codes[block];
        for (uint64_t end = ends[block] - 1; end > ends[block - 1] && end > start; end--) {
            if ((shift = shift_from(self, method, block, code = self->entries[code].prefix))) {
                return shift;
            }
        }
    }
    for (uint64_t end = start + self->shifts.m; end > ends[last - 1] && end > start; end--) {
        if ((shift = shift_from(self, method, last, prefix_of(self, last, end - ends[last - 1]))) ||
            method > BM_MULTICHAR) {
            return shift;
        }
    }
    return 0;
}

// Looks in the block for the LF of a matching line, from the window's end on, and moves the window past it.
static bool end_line(lzw_window *self, size_t block, cz_error *error) {
    const uint64_t begin = self->ends[block - 1], end = self->start + self->shifts.m;
    if (!self->newlines[self->codes[block]]) {
        return true;
    }
    for (uint64_t at = end > begin ? end : begin; at < self->ends[block]; at++) {
        if ((uint8_t)self->entries[prefix_of(self, block, at + 1 - begin)].known == '\n') {
            self->line_matches = false;
            self->start = at + 1;
            return buffer_append(&self->matches, &at, sizeof at, error);
        }
    }
    return true;
}

// Settles every window that ends within the block, before `limit`.
ALWAYS_INLINE bool settle_block(lzw_window *self, direct_method method, size_t block, uint64_t limit,
                                cz_error *error) {
    const size_t m = self->shifts.m, longest = self->strings->longest;
    if (self->line_matches && !end_line(self, block, error)) {
        return false;
    }
    while (!self->line_matches && self->start + m < limit) {
        // A window that ends exactly where this block begins belongs to the one before.
        const size_t last = block - (self->start + m == self->ends[block - 1]);
        size_t shift = examine(self, method, last);
        if (!shift) {
            const uint32_t code = prefix_of(self, last, self->start + m - self->ends[last - 1]);
            const size_t count = unfold_bytes(self, last, code, longest);
            self->inspected += count;
            self->line_matches = strings_end_at(self->strings, self->bytes + longest, count);
            shift = !self->line_matches;
        }
        self->start += shift;
        if (self->line_matches && !end_line(self, block, error)) {
            return false;
        }
    }
    return true;
}

ALWAYS_INLINE bool search_by(lzw_window *self, direct_method method, size_t block, bool last,
                             cz_error *error) {
    const shift_tables shifts = self->shifts;
    const uint32_t *codes = self->codes;
    const size_t count = self->count, first = block;
    uint64_t end = self->ends[block - 1], start = self->start;
    uint32_t gram = self->grams[block - 1];
    for (; block < count; block++) {
        const lzw_entry entry = self->entries[codes[block]];
        self->ends[block] = end += entry.length;
        if (method == BM_MULTICHAR) {
            self->grams[block] = gram = padded_gram(gram, entry);
        }
        // While a matching line waits for its LF the window stays behind, and so every block comes here.
        if (RARELY(end - start > shifts.m)) {
            self->start = start;
            if (!settle_block(self, method, block, end, error)) {
                return false;
            }
            start = self->start;
            if (self->line_matches) {
                continue;
            }
        }
        // The skip loop: each block's explicit character shifts the window as soon as it is read.
        start +=
            shift_of(&shifts, method, method == BM_MULTICHAR ? gram : entry.known, entry.length, end - start);
    }
    self->start = start;
    self->inspected += count - first;
    return !last || self->line_matches || count == 1 || settle_block(self, method, count - 1, end + 1, error);
}

bool window_search(lzw_window *self, const uint32_t *codes, size_t count, bool last, cz_error *error) {
    const size_t first = self->count;
    memcpy(self->codes + first, codes, count * sizeof *codes);
    self->count += count;
    if (self->automaton) {
        return unbuffered_search(self, first, error);
    }
    switch (self->shifts.method) {
    case BM_SIMPLE:
        return search_by(self, BM_SIMPLE, first, last, error);
    case BM_MULTICHAR:
        return search_by(self, BM_MULTICHAR, first, last, error);
    case BM_BLOCKS:
        return search_by(self, BM_BLOCKS, first, last, error);
    default:
        return search_by(self, BM_BLOCK_SET, first, last, error);
    }
}
