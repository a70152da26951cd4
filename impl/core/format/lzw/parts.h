// The text of a .Z file, on several threads. Claims only read codes and add up their lengths. Each worker has
// a table of its own, so a chunk that begins at a CLEAR needs nothing else. Any other chunk is first given
// the codes that have filled the table since the last CLEAR.
#pragma once

#include "core/format/source.h"

// NULL if that is the faster way.
const char *lzw_why_not_in_parts(const input *from, const source_options *options);
chunk_source *lzw_parts_new(input *from, const source_options *options);
