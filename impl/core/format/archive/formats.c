// The archives that compress their members.
#include <string.h>

#include "core/format/file_format.h"

// A zip archive is read from its end, so a program that unpacks or runs it may stand before it.
static bool bid_for_zip(input *from, const format_clues *clues, format_bid *bid, cz_error *error) {
    enum { TAIL = 1024 };
    uint8_t tail[TAIL];
    size_t count = 0;
    if (clues->named && from->regular &&
        !input_read_at(from, from->size > TAIL ? from->size - TAIL : 0, tail, TAIL, &count, error)) {
        return false;
    }
    *bid = count && memmem(tail, count, "PK\5\6\0", 5) ? BID_FALLBACK : BID_NONE;
    return true;
}

const file_format zip_format = {.name = "zip",
                                .suffixes = SUFFIXES(".zip", ".jar", ".war"),
                                .signatures = SIGNATURES({"PK\3\4", 4, 3, 0}, {"PK\5\6", 4, 4, 0},
                                                         {"PK\7\10PK\3\4", 8, 8, 0}, {"PK00PK\3\4", 8, 8, 0}),
                                .bid = bid_for_zip};

const file_format seven_zip_format = {
    .name = "7z", .suffixes = SUFFIXES(".7z"), .signatures = SIGNATURES({"7z\xBC\xAF\x27\x1C", 6, 4, 0})};
