// An xz file of many blocks. Each is a chunk, which liblzma decodes in the worker that matches it.
#pragma once

#include "core/format/file_format.h"

#define XZ_STREAM "an xz stream"

// Takes this route where it is the faster, and otherwise the library's.
chunk_source *xz_blocks_new(const file_format *format, input *from, const source_options *options);
