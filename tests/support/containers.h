// Stores a text in each format, in as many of its forms as possible.
#pragma once

#include <limits.h>

#include "core/base/buffer.h"
#include "core/format/pack.h"
#include "tests/support/random.h"

// Returns false for a format that cannot be written here.
bool container_new(random_source *source, format_kind format, const uint8_t *text, size_t length,
                   buffer *file);

// FORMAT_END if the start of the file is damaged.
format_kind format_of(const buffer *file);

// Runs a compressor, or `unpack`. The result is to be freed in either case.
bool try_packer(packer *pack, const pack_options *options, const uint8_t *bytes, size_t length,
                buffer *result, cz_error *error);
// The same, where it must succeed.
buffer packed_by(packer *pack, const pack_options *options, const uint8_t *bytes, size_t length);

// Runs a program from PATH on that standard input. Returns its exit status, or -1.
int run_program(const char *const *arguments, const uint8_t *bytes, size_t length, buffer *out,
                buffer *messages);
// The program under test, in $CZGREP_BIN or build/bin.
void find_czgrep(char path[PATH_MAX]);
// Runs a program from PATH as a filter, which must succeed.
buffer filtered_by(const char *const *arguments, const uint8_t *bytes, size_t length);

// A file in memory, with a path that opens it.
typedef struct {
    int descriptor;
    char path[64];
    bool linked;
} memory_file;

memory_file memory_file_new(const void *bytes, size_t length);
// Gives it a path that ends in `extension`.
void memory_file_name(memory_file *file, const char *extension);
void memory_file_free(memory_file *file);

void append_bytes(buffer *to, const void *bytes, size_t length);
