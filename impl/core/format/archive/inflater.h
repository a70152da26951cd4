// Decodes the zip members that libarchive leaves alone. Those are Deflate64, which Windows writes for large
// folders, and any that zip has read from a socket or a terminal. Deflate64 is deflate with a window of 64
// KiB, two more distance codes, and 16 extra bits for the last length code.
#pragma once

#include "core/base/pool.h"
#include "core/format/archive/supply.h"

typedef struct zip_inflater zip_inflater;

enum { ZIP_STORED = 0, ZIP_DEFLATE = 8, ZIP_DEFLATE64 = 9 };

// The supply can seek. `size` is that of the text. Returns NULL for another method. Release the result with
// free().
zip_inflater *inflater_new(const archive_supply *supply, uint64_t offset, uint16_t method, uint64_t size);
// Sets `*count`, also when it fails. Returns TASK_OK, TASK_LAST, or TASK_FAILED if the data is invalid or
// cut.
task_status inflater_read(zip_inflater *self, uint8_t *to, size_t room, size_t *count);
// After the last byte that it has used.
uint64_t inflater_offset(const zip_inflater *self);
