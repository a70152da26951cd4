// Files that appear whole or not at all, and their checksums. Paths must outlive an error that names them.
#pragma once

#include "harness/support/text.h"

// Names `path` as the file to blame, and returns false.
bool error_blame(cz_error *error, const char *path);
// An ERROR_SYSTEM from errno that blames `path`.
bool error_file(cz_error *error, const char *path);

// The last `count` names of a path, as one printable line.
const char *path_tail(arena *owner, const char *path, size_t count);
bool file_exists(const char *path);
bool make_directories(arena *owner, const char *path, cz_error *error);
// With all that is in it, as far as that can be done. Links are not followed.
void remove_directory(const char *path);
// Fails unless `path` is absent or an empty directory.
bool directory_is_unused(const char *path, cz_error *error);
// results/NAME-DATE-TIME, or that with a number if it exists.
const char *directory_for_results(arena *owner, const char *name);
// The whole file with a NUL after it, or NULL.
char *file_read(arena *owner, const char *path, size_t *length, cz_error *error);

// A file that is written under a temporary name beside its final one.
typedef struct {
    FILE *stream;
    const char *path, *temporary;
} draft;

bool draft_open(arena *owner, const char *path, draft *file, cz_error *error);
// Closes the draft. If `keep`, and every write succeeded, it takes its final name; otherwise it is removed.
// With `keep` false this returns false and leaves `error` as it is.
bool draft_close(draft *file, bool keep, cz_error *error);

typedef struct {
    char hex[65];
} sha256;

sha256 sha256_of_bytes(const char *bytes, size_t length);
sha256 sha256_of_text(const char *text);
bool sha256_of_file(const char *path, sha256 *digest, uint64_t *bytes, cz_error *error);
