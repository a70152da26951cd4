// The table of compressors, and running one from a file to a file.
#pragma once

#include "core/format/pack.h"

typedef struct {
    const char *name, *extension;
    packer *pack;
} pack_format;

// Returns NULL past the end of the table.
const pack_format *pack_format_at(size_t index);
const pack_format *pack_format_named(const char *name, cz_error *error);

// Lists the triples of a .lz1 file.
packer *pack_lister(void);

// A NULL path is standard input or standard output. The output appears under its name only when it is
// complete, has the input's permissions, and never replaces the input.
bool pack_file(packer *pack, const char *from_path, const char *to_path, bool replace,
               const pack_options *options, cz_error *error);
