// gzip, decoded by ISA-L: every member, and any zeros after the last.
#pragma once

#include "core/format/source.h"

chunk_source *gzip_source_new(input *from, const source_options *options, cz_error *error);
