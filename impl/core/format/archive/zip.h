// What libarchive does not tell of a zip archive.
#pragma once

#include "core/format/archive/supply.h"

typedef struct {
    uint64_t offset;
    uint16_t method;
    bool crc_follows; // the data
    uint32_t crc;
    uint64_t name;
    size_t name_length;
} zip_header;

// Finds the header of the member whose data starts at that offset.
bool zip_header_before(const archive_supply *supply, uint64_t data, zip_header *header);
// The member's CRC, if its data ends at that offset.
bool zip_crc_is(const archive_supply *supply, const zip_header *header, uint64_t end, uint32_t crc);
// libarchive takes a damaged or missing index for the archive's end. The supply can seek.
bool zip_check_index(const archive_supply *supply, uint64_t entries, cz_error *error);
