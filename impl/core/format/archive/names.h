// A member's name, as it is stored.
#pragma once

#include "core/format/archive/libarchive.h"

// Of the entry whose header has just been read. A name that is not UTF-8 is converted from `encoding`, if
// that is not NULL and fits. The caller frees the result.
char *member_name(const open_archive *archive, const char *encoding);
