// The table of formats.
#pragma once

#include "core/format/file_format.h"

// clang-format off
// Formats bid in this order. A grammar's first number may spell any magic, so Re-Pair comes early.
// Those without a magic of their own come last.
#define FORMATS(ROW) \
    ROW(FORMAT_PLAIN, plain_format) \
    ROW(FORMAT_REPAIR, repair_format) \
    ROW(FORMAT_LZ4, lz4_format) \
    ROW(FORMAT_GZIP, gzip_format) \
    ROW(FORMAT_ZSTD, zstd_format) \
    ROW(FORMAT_XZ, xz_format) \
    ROW(FORMAT_BZIP2, bzip2_format) \
    ROW(FORMAT_LZW, lzw_format) \
    ROW(FORMAT_LZ1, lz1_format) \
    ROW(FORMAT_LZIP, lzip_format) \
    ROW(FORMAT_LZ4_JAVA, lz4_java_format) \
    ROW(FORMAT_LZ4_FIREFOX, lz4_firefox_format) \
    ROW(FORMAT_ZIP, zip_format) \
    ROW(FORMAT_7Z, seven_zip_format) \
    ROW(FORMAT_LZMA, lzma_format) \
    ROW(FORMAT_LZ4_HADOOP, lz4_hadoop_format) \
    ROW(FORMAT_ZLIB, zlib_format) \
    ROW(FORMAT_BROTLI, brotli_format)
// clang-format on

#define AS_KIND(kind, row) kind,
typedef enum { FORMATS(AS_KIND) FORMAT_END } format_kind;
_Static_assert(FORMAT_END < 32, "a set of formats is 32 bits");

const file_format *format_at(format_kind kind);
const char *format_name(format_kind kind);

static inline bool format_is_archive(format_kind kind) {
    return !format_at(kind)->open;
}

// An input that is compressed or encrypted and has no row is an error.
// Consumes nothing of a plain input. `expected` has bit n set if the user has said that it is format n.
bool format_detect_with(input *from, format_clues clues, uint32_t expected, format_kind *kind,
                        cz_error *error);
// The same for a file as it is stored.
bool format_detect(input *from, uint32_t expected, format_kind *kind, cz_error *error);
format_clues clues_of_file(const input *from);

// Whether a text that starts so is compressed or encrypted. `name` may be NULL.
bool starts_compressed(const uint8_t *start, size_t length, const char *name);

enum { LONGEST_MAGIC = 10 };
// A quick test for places where any bytes may stand, so it knows only magic numbers of three bytes or more.
bool starts_with_magic(const uint8_t start[LONGEST_MAGIC]);

// Takes off one layer of compression; opening.h takes off all.
chunk_source *format_open(format_kind kind, input *from, const source_options *options);
