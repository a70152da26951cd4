// One archive's regular files, in order, through libarchive. It is loaded on demand, is given no filters, so
// it never starts a program, and writes nothing.
#pragma once

#include "core/base/input.h"
#include "core/base/pool.h"
#include "core/format/archive/headers.h"

typedef struct archive_reader archive_reader;

// `from` is at the archive's start. It and `*expanded`, to which the members' bytes are added, must outlive
// the reader. Archives that are nested in one file share that count.
archive_reader *archive_reader_new(input *from, archive_kind kind, uint64_t *expanded, cz_error *error);
void archive_reader_free(archive_reader *self);
// Returns TASK_OK, TASK_NONE or TASK_FAILED. The member has its stored path, and lasts until the next call.
task_status archive_reader_next(archive_reader *self, input **member, cz_error *error);
