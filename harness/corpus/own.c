#include "harness/corpus/own.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "core/format/archive/in_a_row.h"
#include "core/format/encoding/recode.h"
#include "core/format/pack.h"

typedef struct {
    output base;
    FILE *stream;
    uint64_t written, limit;
    bool starts_file, ends_line;
} joined_text;

static bool is_full(const joined_text *self) {
    return self->limit && self->written > self->limit;
}

// Only the first line of a text may have a byte-order mark, so none is kept.
static int append(output *base, const uint8_t *bytes, size_t count) {
    joined_text *self = (joined_text *)base;
    const size_t mark = self->starts_file && count >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    self->starts_file = self->starts_file && !count;
    if (count == mark) {
        return 0;
    }
    if (fwrite(bytes + mark, 1, count - mark, self->stream) < count - mark) {
        return errno;
    }
    self->written += count - mark;
    self->ends_line = bytes[count - 1] == '\n';
    return is_full(self) ? EFBIG : 0;
}

static bool unpack_input(input *from, joined_text *to, cz_error *error) {
    const opening_rules rules = {.source = {.isa = isa_best(), .verify = true}, .obeys_marks = true};
    opened_text text;
    recode_notes notes = {0};
    const bool is_open = text_identify(&text, from, (input_origin){0}, &rules, error) &&
                         text_open_inside(&text, DECODER_FASTEST, error);
    const bool done = is_open &&
                      unpack_source(text_as_chunks(&text, NULL, &notes), &to->base,
                                    &(pack_options){.threads = cpu_count()}, error) &&
                      output_flush(&to->base, error);
    if (is_open && !done) {
        text_blame(&text, error);
    }
    text_close(&text);
    return done || is_full(to);
}

static bool unpack_files(const string_list *paths, uint64_t limit, FILE *stream, cz_error *error) {
    joined_text text = {.base = {.drain = append}, .stream = stream, .limit = limit, .ends_line = true};
    for (size_t index = 0; index < paths->count && !is_full(&text); index++) {
        if (!text.ends_line) {
            append(&text.base, (const uint8_t *)"\n", 1);
        }
        text.starts_file = true;
        input from;
        if (!input_open(&from, paths->items[index], error)) {
            return error_blame(error, paths->items[index]);
        }
        const bool unpacked = unpack_input(&from, &text, error);
        input_close(&from);
        if (!unpacked) {
            return error_blame(error, paths->items[index]);
        }
    }
    return true;
}

// As `grep -r`, this follows no link and opens no device. The cache may lie inside, and is no part of the
// text.
static bool list_files(arena *owner, const char *folder, const struct stat *cache, string_list *paths,
                       cz_error *error) {
    struct dirent **names;
    const int count = scandir(folder, &names, NULL, alphasort);
    if (count < 0) {
        return error_file(error, folder);
    }
    bool ok = true;
    for (int index = 0; index < count; index++) {
        const char *name = names[index]->d_name, *path = text_format(owner, "%s/%s", folder, name);
        struct stat status;
        if (ok && !text_equal(name, ".") && !text_equal(name, "..")) {
            if (lstat(path, &status) != 0) {
                ok = error_file(error, path);
            } else if (S_ISREG(status.st_mode)) {
                string_list_add(owner, paths, path);
            } else if (S_ISDIR(status.st_mode) &&
                       (status.st_dev != cache->st_dev || status.st_ino != cache->st_ino)) {
                ok = list_files(owner, path, cache, paths, error);
            }
        }
        free(names[index]);
    }
    free(names);
    return ok;
}

static bool is_plain_text(const char *path, bool *plain, cz_error *error) {
    input from;
    if (!input_open(&from, path, error)) {
        return error_blame(error, path);
    }
    format_kind format;
    const uint8_t *start;
    size_t length;
    const bool ok = format_detect(&from, 0, &format, error) && input_peek(&from, 4, &start, &length, error);
    const char *marked = ok ? marked_encoding(start, length) : NULL;
    *plain = ok && format == FORMAT_PLAIN && (!marked || text_equal(marked, "UTF-8"));
    input_close(&from);
    return ok || error_blame(error, path);
}

static bool unpack_into_cache(workspace *space, const string_list *paths, uint64_t limit, corpus *self,
                              cz_error *error) {
    sha256 key = {""}, digest;
    for (size_t index = 0; index < paths->count; index++) {
        uint64_t bytes;
        char both[2 * sizeof key.hex];
        if (!sha256_of_file(paths->items[index], &digest, &bytes, error)) {
            return false;
        }
        snprintf(both, sizeof both, "%s%s", key.hex, digest.hex);
        key = sha256_of_text(both);
    }
    self->path =
        text_format(&space->memory, "%s/%.16s-unpacked-%" PRIu64 ".txt", space->cache, key.hex, limit);
    if (file_exists(self->path)) {
        return true;
    }
    fprintf(stderr, "Unpacking %s\n", self->name);
    draft file;
    return draft_open(&space->memory, self->path, &file, error) &&
           draft_close(&file, unpack_files(paths, limit, file.stream, error), error);
}

bool own_corpus_obtain(workspace *space, const char *path, uint64_t limit, corpus *self, cz_error *error) {
    arena *memory = &space->memory;
    // An absolute path cannot be taken for an option.
    char absolute[PATH_MAX];
    struct stat status, cache;
    if (stat(path, &status) != 0 || !(S_ISREG(status.st_mode) || S_ISDIR(status.st_mode))) {
        error_set(error, ERROR_USAGE,
                  "a corpus is read many times, so it must be a regular file or a directory");
        return error_blame(error, path);
    }
    if (!realpath(path, absolute) || stat(space->cache, &cache) != 0) {
        return error_file(error, path);
    }
    self->origin = text_format(memory, "%s", absolute);
    string_list paths = {0};
    if (S_ISDIR(status.st_mode)) {
        return list_files(memory, path, &cache, &paths, error) &&
               unpack_into_cache(space, &paths, limit, self, error);
    }
    self->path = self->given = self->origin;
    string_list_add(memory, &paths, path);
    bool plain = false;
    return is_plain_text(path, &plain, error) &&
           (plain || unpack_into_cache(space, &paths, limit, self, error));
}
