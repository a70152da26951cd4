// Template: the loop over an LZ4 block's sequences. It checks every length and offset, and leaves the
// copying to these, which the including file defines first:
//
//   copy_state      the output and the literals, as a local value that can live in registers
//   SHORT_GROWTH    the most symbols that a short sequence makes for each of its bytes
//   copy_begin(out, written, literals, width)
//   copy_written(state, width)
//   copy_is_short(literal_length, offset, match_length, width)   false for offset 0 and for long lengths
//   copy_short(state, literal_index, literal_length, offset, match_length, width)
//   copy_literals(state, literal_index, length, width)
//   copy_match(state, offset, length, width)
//
// With LZ4_WALK_INSPECTS it also defines `inspector`, and these, which are shown what was copied:
//
//   inspect_short(inspector, literal_index, literal_length)
//   inspect_literals(inspector, literal_index, length, starts_run, ends_run)
//   inspect_match(inspector, state, offset, length, width)
//
// With LZ4_WALK_HAS_SHORT_LOOP it defines walk_short and LONGEST_SHORT_SEQUENCE, in place of copy_is_short
// and copy_short. With LZ4_WALK_HAS_NO_SHORT_LOOP it defines none of these, nor SHORT_GROWTH.
//
// It defines lz4_walk, an lz4_copy with two more arguments: the inspector or NULL, and a constant `width`.
#pragma once

#include "core/base/bits.h"
#include "core/format/lz4/block.h"
#include "core/format/lz4/walk_hooks.h"

#if !defined(LZ4_WALK_HAS_SHORT_LOOP) && !defined(LZ4_WALK_HAS_NO_SHORT_LOOP)
// A token, 14 literals, an offset and one byte of match length.
enum { LONGEST_SHORT_SEQUENCE = 18 };

// Copies short sequences while they start before `end`, and returns the first other one. Nearly all of the
// time goes here. The next token's address depends on no branch, and one branch covers each rare case.
ALWAYS_INLINE const uint8_t *walk_short(copy_state *state, const uint8_t *at, const uint8_t *end,
                                        const uint8_t *first, size_t floor, bool near_floor,
                                        inspector *watcher, uint32_t width) {
    while (at < end) {
        const size_t literal_length = *at >> 4, match_nibble = *at & 15;
        const size_t extended = (match_nibble + 1) >> 4;
        const uint8_t *after = at + literal_length;
        const size_t offset = load16(after + 1);
        const size_t match_length = LZ4_MIN_MATCH + match_nibble + (after[3] & -extended);
        if (RARELY(!copy_is_short(literal_length, offset, match_length, width)) ||
            RARELY(near_floor && offset > copy_written(state, width) - floor)) {
            break;
        }
        copy_short(state, (size_t)(at + 1 - first), literal_length, offset, match_length, width);
        INSPECT(inspect_short(watcher, (size_t)(at + 1 - first), literal_length));
        INSPECT(inspect_match(watcher, state, offset, match_length, width));
        at = after + 3 + extended;
    }
    return at;
}
#endif

// Adds the extension bytes to a length whose nibble was 15.
ALWAYS_INLINE bool extend_length(const uint8_t **at, const uint8_t *end, size_t *length) {
    uint8_t more = *length == 15 ? 255 : 0;
    while (more == 255) {
        if (RARELY(*at == end)) {
            return false;
        }
        more = *(*at)++;
        *length += more;
    }
    return true;
}

ALWAYS_INLINE lz4_status walk_match(copy_state *state, const uint8_t **at, const uint8_t *end,
                                    const lz4_cursor *cursor, inspector *watcher, uint32_t width) {
    if (RARELY(end - *at < 2)) {
        return LZ4_CUT_SEQUENCE;
    }
    const size_t offset = load16(*at), written = copy_written(state, width);
    if (RARELY(offset == 0 || offset > written - cursor->floor)) {
        return LZ4_BAD_OFFSET;
    }
    *at += 2;
    size_t length = cursor->token & 15;
    if (RARELY(!extend_length(at, end, &length))) {
        return LZ4_CUT_SEQUENCE;
    }
    length += LZ4_MIN_MATCH;
    if (RARELY(length > cursor->limit - written)) {
        return LZ4_TOO_LONG;
    }
    copy_match(state, offset, length, width);
    INSPECT(inspect_match(watcher, state, offset, length, width));
    return LZ4_MORE;
}

ALWAYS_INLINE lz4_status lz4_walk(lz4_cursor *saved, const uint8_t *literals, size_t stop, inspector *watcher,
                                  uint32_t width) {
    lz4_cursor cursor = *saved;
    const uint8_t *const first = cursor.block + cursor.at, *const end = cursor.block + cursor.size;
    const uint8_t *const last = cursor.block + stop;
    const uint8_t *at = first;
    copy_state state = copy_begin(cursor.out, cursor.written, literals, width);
    lz4_status status = LZ4_MORE;
    while (status == LZ4_MORE && (at < last || at == end)) {
        if (!cursor.in_literals) {
#ifndef LZ4_WALK_HAS_NO_SHORT_LOOP
            const size_t written = copy_written(&state, width);
            const size_t room = min_size((size_t)(last - at), (cursor.limit - written) / SHORT_GROWTH);
            if (room > LONGEST_SHORT_SEQUENCE) {
                const uint8_t *short_end = at + room - LONGEST_SHORT_SEQUENCE;
                at = written - cursor.floor < LZ4_WINDOW
                         ? walk_short(&state, at, short_end, first, cursor.floor, true, watcher, width)
                         : walk_short(&state, at, short_end, first, cursor.floor, false, watcher, width);
            }
#endif
            if (RARELY(at == end)) {
                status = LZ4_CUT_SEQUENCE;
                break;
            }
            cursor.token = *at++;
            cursor.literals_left = cursor.token >> 4;
            cursor.literals_begun = false;
            if (RARELY(!extend_length(&at, end, &cursor.literals_left) ||
                       cursor.literals_left > (size_t)(end - at))) {
                status = LZ4_CUT_SEQUENCE;
                break;
            }
            if (RARELY(cursor.literals_left > cursor.limit - copy_written(&state, width))) {
                status = LZ4_TOO_LONG;
                break;
            }
        }
        if (at < last) {
            const size_t length = min_size(cursor.literals_left, (size_t)(last - at));
            copy_literals(&state, (size_t)(at - first), length, width);
            INSPECT(inspect_literals(watcher, (size_t)(at - first), length, !cursor.literals_begun,
                                     length == cursor.literals_left));
            cursor.literals_begun = true;
            at += length;
            cursor.literals_left -= length;
        }
        cursor.in_literals = cursor.literals_left > 0;
        if (!cursor.in_literals) {
            status = at == end ? LZ4_DONE : walk_match(&state, &at, end, &cursor, watcher, width);
        }
    }
    cursor.at = (size_t)(at - cursor.block);
    cursor.written = copy_written(&state, width);
    *saved = cursor;
    return status;
}

// lz4_walk for a width that is not a constant.
#define LZ4_WALK_AT(width, ...)                                                                              \
    ((width) == 8   ? lz4_walk(__VA_ARGS__, 8)                                                               \
     : (width) == 4 ? lz4_walk(__VA_ARGS__, 4)                                                               \
     : (width) == 2 ? lz4_walk(__VA_ARGS__, 2)                                                               \
                    : lz4_walk(__VA_ARGS__, 1))
