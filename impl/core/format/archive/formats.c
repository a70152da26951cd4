// The archives that compress their members.
#include <string.h>

#include "core/base/bits.h"
#include "core/format/file_format.h"

static bool is_program(const uint8_t *start, size_t length) {
    return length >= 2 &&
           (memcmp(start, "#!", 2) == 0 || memcmp(start, "MZ", 2) == 0 || memcmp(start, "\177E", 2) == 0);
}

static bool has_member_header(const uint8_t *bytes, size_t length) {
    enum { FIXED_HEADER = 30, NEWEST_VERSION = 63 };
    const uint8_t *found = memmem(bytes, length, "PK\3\4", 4);
    return found && (size_t)(found - bytes) + FIXED_HEADER <= length && load16(found + 4) <= NEWEST_VERSION &&
           !found[9];
}

// The last record ends the file, after a comment whose length it states.
static bool has_end_record(const uint8_t *tail, size_t length, bool is_named) {
    enum { END_RECORD = 22 };
    bool found = false;
    for (size_t back = END_RECORD; back <= length && !found; back++) {
        const uint8_t *record = tail + length - back;
        found = memcmp(record, "PK\5\6\0", 5) == 0 &&
                (is_named || load16(record + END_RECORD - 2) == back - END_RECORD);
    }
    return found;
}

// A zip archive is read from its end, so a program that unpacks or runs it may stand before it. Where the end
// cannot be seen, only a short script is looked past.
static bool bid_for_zip(input *from, const format_clues *clues, format_bid *bid, cz_error *error) {
    enum { TAIL = 1024 };
    const uint8_t *start = from->peeked + from->peek_begin;
    const size_t seen = from->peek_end - from->peek_begin;
    if (!clues->named && !is_program(start, seen)) {
        return true;
    }
    uint8_t tail[TAIL];
    size_t count = 0;
    if (from->regular &&
        !input_read_at(from, from->size > TAIL ? from->size - TAIL : 0, tail, TAIL, &count, error)) {
        return false;
    }
    const bool found = from->regular ? has_end_record(tail, count, clues->named)
                                     : seen && *start == '#' && has_member_header(start, seen);
    *bid = found ? BID_FALLBACK : BID_NONE;
    return true;
}

const file_format zip_format = {.name = "zip",
                                .suffixes = SUFFIXES(".zip", ".jar", ".war"),
                                .signatures = SIGNATURES({"PK\3\4", 4, 3, 0}, {"PK\5\6", 4, 4, 0},
                                                         {"PK\7\10PK\3\4", 8, 8, 0}, {"PK00PK\3\4", 8, 8, 0}),
                                .bid = bid_for_zip};

const file_format seven_zip_format = {
    .name = "7z", .suffixes = SUFFIXES(".7z"), .signatures = SIGNATURES({"7z\xBC\xAF\x27\x1C", 6, 4, 0})};
