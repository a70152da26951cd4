// The high level: find every match that no other covers, cut each to whole characters (thesis equations 4.5
// and 4.6), and choose the cheapest way through them. Re-cutting a finished parse instead would leave each
// cut character as literals, where another match could often have taken it.
#include "utf8grep/compressor/compress.h"
#include "utf8grep/compressor/sequences.h"

enum { HASH_BITS = 16, MOST_CANDIDATES = 384, LONG_ENOUGH = 1024, SHORTER_ENDS_TRIED = 3 };

// One of each for every position.
typedef struct {
    uint32_t *latest;  // by hash, plus 1
    uint16_t *earlier; // the distance to the last position with the same hash, or 0
    uint16_t *offset;  // of the match that covers the position and ends last
    uint32_t *end;     // of that match, and later of the one chosen here; 0 is none
    uint32_t *cost;    // in bytes, of the rest of the block
    bool cut;
} tables;

static void link_positions(const tables *self, const uint8_t *text, size_t length) {
    memset(self->latest, 0, sizeof(uint32_t) << HASH_BITS);
    for (size_t at = 0; at + LZ4_MIN_MATCH <= length; at++) {
        uint32_t *latest = &self->latest[load32(text + at) * UINT32_C(0x9E3779B1) >> (32 - HASH_BITS)];
        self->earlier[at] = *latest && at + 1 - *latest <= LONGEST_OFFSET ? (uint16_t)(at + 1 - *latest) : 0;
        *latest = (uint32_t)at + 1;
    }
}

// Tries the earlier places of the four bytes at `key`, and notes each match at its start. Returns where the
// match that starts first ends, among those that end after `frontier`; 0 if there is none.
static size_t find_crossing(const tables *self, const uint8_t *text, size_t key, size_t frontier,
                            size_t limit) {
    size_t best_start = SIZE_MAX, best_end = 0, offset = 0;
    const size_t floor = key > LONG_ENOUGH ? key - LONG_ENOUGH : 0;
    for (uint32_t tried = 0; tried < MOST_CANDIDATES && self->earlier[key - offset]; tried++) {
        offset += self->earlier[key - offset];
        if (offset > LONGEST_OFFSET) {
            break;
        }
        if (load32(text + key) != load32(text + key - offset)) {
            continue;
        }
        size_t start = key;
        while (start > floor && start > offset && text[start - 1] == text[start - 1 - offset]) {
            start--;
        }
        start = boundary_after(text, start, self->cut);
        const size_t end =
            boundary_before(text, match_end(text, key + LZ4_MIN_MATCH, offset, limit), self->cut);
        if (end <= frontier || end < start + LZ4_MIN_MATCH) {
            continue;
        }
        if (end > self->end[start]) {
            self->end[start] = (uint32_t)end;
            self->offset[start] = (uint16_t)offset;
        }
        if (end - start >= LONG_ENOUGH) {
            return end;
        }
        if (start < best_start || (start == best_start && end > best_end)) {
            best_start = start;
            best_end = end;
        }
    }
    return best_end;
}

// A match that ends after the frontier holds the four bytes that end with the character there. So one chain
// walk for each frontier finds them all, where a walk for each position would repeat itself.
static void find_matches(const tables *self, const uint8_t *text, size_t length) {
    const size_t limit = length - LAST_LITERALS;
    memset(self->end, 0, length * sizeof *self->end);
    for (size_t frontier = boundary_after(text, LZ4_MIN_MATCH, self->cut), next;
         (next = boundary_after(text, frontier + 1, self->cut)) <= limit;) {
        frontier = max_size(next, find_crossing(self, text, next - LZ4_MIN_MATCH, frontier, limit));
    }
    for (size_t at = 1; at < length; at++) {
        if (self->end[at - 1] > self->end[at]) {
            self->end[at] = self->end[at - 1];
            self->offset[at] = self->offset[at - 1];
        }
    }
}

static uint32_t extension_cost(size_t code) {
    return code < 15 ? 0 : (uint32_t)(1 + (code - 15) / 255);
}

// Backwards through the block. The rest costs less the later it starts, or nearly so, which leaves few ends
// worth trying: the last ones, and the last that needs no extension byte.
static void choose_matches(const tables *self, const uint8_t *text, size_t length) {
    self->cost[length] = 0;
    for (size_t at = length, literals = 0; at-- > 0;) {
        const size_t longest = self->end[at];
        literals++;
        self->cost[at] = self->cost[at + 1] + 1 + extension_cost(literals) - extension_cost(literals - 1);
        self->end[at] = 0;
        if (at + MATCHLESS_END >= length || boundary_after(text, at, self->cut) != at) {
            continue;
        }
        for (size_t end = longest, tried = 0; end >= at + LZ4_MIN_MATCH && tried <= SHORTER_ENDS_TRIED + 1;
             tried++) {
            const uint32_t cost = 3 + extension_cost(end - at - LZ4_MIN_MATCH) + self->cost[end];
            if (cost < self->cost[at] + !self->end[at]) {
                self->cost[at] = cost;
                self->end[at] = (uint32_t)end;
                literals = 0;
            }
            end = boundary_before(
                text, tried < SHORTER_ENDS_TRIED ? end - 1 : min_size(end - 1, at + LZ4_MIN_MATCH + 14),
                self->cut);
        }
    }
}

bool compress_high(const uint8_t *text, size_t length, bool cut, uint8_t *out, size_t *size, buffer *scratch,
                   cz_error *error) {
    const size_t room = length + 1, hashes = (size_t)1 << HASH_BITS;
    if (!buffer_reserve(scratch, (hashes + 3 * room) * sizeof(uint32_t), error)) {
        return false;
    }
    uint32_t *words = (uint32_t *)scratch->bytes;
    uint16_t *halves = (uint16_t *)(words + hashes + 2 * room);
    const tables self = {words, halves, halves + room, words + hashes, words + hashes + room, cut};
    size_t anchor = 0;
    uint8_t *to = out;
    if (length > MATCHLESS_END) {
        link_positions(&self, text, length);
        find_matches(&self, text, length);
        choose_matches(&self, text, length);
        for (size_t at = 0; at < length; at = max_size(at + 1, anchor)) {
            if (self.end[at]) {
                to = put_sequence(to, text + anchor, at - anchor, self.offset[at], self.end[at] - at);
                anchor = self.end[at];
            }
        }
    }
    *size = (size_t)(put_sequence(to, text + anchor, length - anchor, 0, 0) - out);
    return true;
}
