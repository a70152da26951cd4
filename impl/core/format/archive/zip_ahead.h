// Decodes a zip archive's small members side by side, ahead of the reader that takes them in order.
#pragma once

#include "core/format/archive/zip_directory.h"
#include "core/format/source.h"

enum { LARGEST_MEMBER_AHEAD = 2 << 20 };

typedef struct zip_ahead zip_ahead;

// All three must outlive it, and `budget` may be NULL. Returns NULL if ISA-L is missing.
zip_ahead *zip_ahead_new(const archive_supply *supply, const zip_directory *directory,
                         const source_options *options);
// It may be NULL.
void zip_ahead_free(zip_ahead *self);
// The text of a small entry whose data starts at that offset. It agrees with the entry's sizes and CRC, and
// lasts until the next call. Returns NULL for damage, or for an entry before one that was asked for.
const uint8_t *zip_ahead_text(zip_ahead *self, const zip_entry *entry, uint64_t data);
