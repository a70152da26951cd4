#include "core/format/archive/zip.h"

#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/memory.h"

enum {
    FIXED_HEADER = 30,
    USUAL_HEADER = 512,
    LONGEST_HEADER = FIXED_HEADER + 2 * UINT16_MAX,
    CRC_FOLLOWS = 8
};

// A header states the lengths of its name and its extra field, which reach just to the data.
static bool find_header(const archive_supply *supply, uint64_t data, size_t reach, zip_header *header) {
    reach = min_size(reach, data);
    uint8_t *bytes = memory_new_uncleared(reach + 1);
    bool found = false;
    const bool is_there = supply_copy(supply, data - reach, bytes, reach) == reach;
    for (size_t back = FIXED_HEADER; is_there && back <= reach && !found; back++) {
        const uint8_t *at = bytes + reach - back;
        found =
            memcmp(at, "PK\3\4", 4) == 0 && (size_t)FIXED_HEADER + load16(at + 26) + load16(at + 28) == back;
        if (found) {
            *header = (zip_header){.offset = data - back,
                                   .method = (uint16_t)load16(at + 8),
                                   .crc_follows = at[6] & CRC_FOLLOWS,
                                   .crc = load32(at + 14),
                                   .name = data - back + FIXED_HEADER,
                                   .name_length = load16(at + 26)};
        }
    }
    free(bytes);
    return found;
}

bool zip_header_before(const archive_supply *supply, uint64_t data, zip_header *header) {
    return find_header(supply, data, USUAL_HEADER, header) ||
           find_header(supply, data, LONGEST_HEADER, header);
}

// A CRC after the data may have a magic number before it.
bool zip_crc_is(const archive_supply *supply, const zip_header *header, uint64_t end, uint32_t crc) {
    uint8_t after[8];
    return header->crc_follows
               ? supply_copy(supply, end, after, sizeof after) == sizeof after &&
                     (load32(after) == crc || (memcmp(after, "PK\7\10", 4) == 0 && load32(after + 4) == crc))
               : header->crc == crc;
}

// The index's last record counts its entries, modulo 2^16 or else as 0xFFFF.
bool zip_check_index(const archive_supply *supply, uint64_t entries, cz_error *error) {
    enum { END_RECORD = 22, COUNT_AT = 10 };
    const uint64_t size = supply_size(supply), wanted = min_size(size, UINT16_MAX + END_RECORD);
    uint8_t *tail = memory_new_uncleared(wanted + 1);
    const size_t length = supply_copy(supply, size - wanted, tail, wanted);
    bool found = false;
    for (size_t back = END_RECORD; back <= length && !found; back++) {
        const uint8_t *record = tail + length - back;
        found = memcmp(record, "PK\5\6", 4) == 0 &&
                (load16(record + COUNT_AT) == (uint16_t)entries || load16(record + COUNT_AT) == UINT16_MAX);
    }
    free(tail);
    return found ||
           error_damaged(error, size, "the zip archive is cut short, or its index does not fit its members");
}
