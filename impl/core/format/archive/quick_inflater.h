// Decodes a large deflated member of a zip with ISA-L, which is several times as fast as libarchive's zlib.
// It explains no damage: libarchive then reads the member itself.
#pragma once

#include "core/base/pool.h"
#include "core/format/archive/supply.h"
#include "core/format/gzip/isal.h"

typedef struct quick_inflater quick_inflater;

// The supply can seek, and the data starts at that offset. Release the result with free().
quick_inflater *quick_inflater_new(const isal_api *isal, const archive_supply *supply, uint64_t offset);
// These two are as in inflater.h. `room` is not 0.
task_status quick_inflater_read(quick_inflater *self, uint8_t *to, size_t room, size_t *count);
uint64_t quick_inflater_offset(const quick_inflater *self);
