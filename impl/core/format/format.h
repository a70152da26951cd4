// The table of containers: how to recognise each, and how to read its text.
#pragma once

#include "core/format/source.h"

typedef enum {
    FORMAT_PLAIN,
    FORMAT_LZ4,
    FORMAT_GZIP,
    FORMAT_ZSTD,
    FORMAT_XZ,
    FORMAT_BZIP2,
    FORMAT_LZW,
    FORMAT_REPAIR,
    FORMAT_LZ1,
    FORMAT_END
} format_kind;

const char *format_name(format_kind kind);

// Goes by content. It consumes nothing but leading skippable frames, which LZ4 and zstd share. Re-Pair has no
// magic, so it is considered only for a name that ends in .rp, or with `may_be_repair`.
bool format_detect(input *from, bool may_be_repair, format_kind *kind, cz_error *error);

// A source whose symbols are the text. `from` must outlive it.
chunk_source *format_open(format_kind kind, input *from, const source_options *options);
