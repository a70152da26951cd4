#include "core/regex/unicode/utf8_trie.h"

#include <string.h>

#include "core/base/utf8.h"

enum { BITS_PER_BYTE = 6, FAN_OUT = 1 << BITS_PER_BYTE, CONTINUATION_BITS = 0x80 };

static bool same_level(utf8_level a, utf8_level b) {
    if (a.count != b.count) {
        return false;
    }
    for (size_t index = 0; index < a.count; index++) {
        if (memcmp(&a.branches[index].bytes, &b.branches[index].bytes, sizeof(byte_set)) != 0 ||
            !same_level(a.branches[index].next, b.branches[index].next)) {
            return false;
        }
    }
    return true;
}

// One branch for the members within `span`, where span.first is spelled `first_byte`.
static utf8_level last_level(arena *owner, char_set set, char_range span, uint32_t first_byte) {
    utf8_branch branch = {0};
    const size_t start = char_set_seek(set, span.first);
    size_t index = start;
    for (; index < set.count && set.ranges[index].first <= span.last; index++) {
        const char_range range = set.ranges[index];
        for (uint32_t member = range.first > span.first ? range.first : span.first;
             member <= range.last && member <= span.last; member++) {
            byte_set_add(&branch.bytes, first_byte + member - span.first);
        }
    }
    return index == start ? (utf8_level){0} : (utf8_level){arena_copy(owner, &branch, 1, sizeof branch), 1};
}

// Spells the members within `span`, which agree in all but their last `length` bytes. The first of those
// bytes has `fixed_bits`.
static utf8_level build_level(arena *owner, char_set set, char_range span, uint32_t length,
                              uint32_t fixed_bits) {
    if (length == 1) {
        return last_level(owner, set, span, fixed_bits | span.first % FAN_OUT);
    }
    const uint32_t shift = BITS_PER_BYTE * (length - 1), tail = (1U << shift) - 1;
    utf8_branch branches[FAN_OUT];
    size_t count = 0;
    size_t full_branch = FAN_OUT; // the one that allows every continuation, which is worth building only once
    for (uint32_t next = span.first; next <= span.last;) {
        const size_t index = char_set_seek(set, next);
        if (index == set.count || set.ranges[index].first > span.last) {
            break;
        }
        const char_range range = set.ranges[index];
        const uint32_t first = range.first > next ? range.first : next;
        const char_range block = {first, first | tail};
        const bool full = (first & tail) == 0 && range.last >= block.last;
        size_t branch = full_branch;
        if (!full || full_branch == FAN_OUT) {
            const utf8_level rest = build_level(owner, set, block, length - 1, CONTINUATION_BITS);
            for (branch = 0; branch < count && !same_level(branches[branch].next, rest);) {
                branch++;
            }
            if (branch == count) {
                branches[count++] = (utf8_branch){.next = rest};
            }
            full_branch = full ? branch : full_branch;
        }
        byte_set_add(&branches[branch].bytes, fixed_bits | (first >> shift) % FAN_OUT);
        next = block.last + 1;
    }
    return (utf8_level){arena_copy(owner, branches, count, sizeof *branches), count};
}

utf8_trie utf8_trie_new(arena *owner, char_set set, bool unicode) {
    static const char_range spans[] = {{0, 0x7F}, {0x80, 0x7FF}, {0x800, 0xFFFF}, {0x10000, LAST_CODE_POINT}};
    utf8_trie trie = {.by_length = {last_level(owner, set, unicode ? spans[0] : (char_range){0, 0xFF}, 0)}};
    if (unicode) {
        const char_range surrogates = {0xD800, 0xDFFF};
        const char_set scalars = char_set_difference(owner, set, (char_set){&surrogates, 1});
        for (uint32_t length = 2; length <= UTF8_MAX_LENGTH; length++) {
            trie.by_length[length - 1] =
                build_level(owner, scalars, spans[length - 1], length, utf8_lead_bits(length));
        }
    }
    return trie;
}

size_t utf8_level_size(utf8_level level) {
    size_t size = level.count;
    for (size_t index = 0; index < level.count; index++) {
        size += utf8_level_size(level.branches[index].next);
    }
    return size;
}
