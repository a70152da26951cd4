// Corpora that are made from others: prefixes, and text with longer lines.
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "harness/corpus/corpus.h"

typedef void text_filter(FILE *from, uint64_t bytes, FILE *to);

static void copy_lines(FILE *from, uint64_t limit, FILE *to) {
    char *line = NULL;
    size_t capacity = 0;
    for (ssize_t length; (length = getline(&line, &capacity, from)) > 0 && (uint64_t)length <= limit;) {
        fwrite(line, 1, (size_t)length, to);
        limit -= (uint64_t)length;
    }
    free(line);
}

static void join_lines(FILE *from, uint64_t shortest, FILE *to) {
    uint64_t length = 0;
    for (int byte; (byte = getc_unlocked(from)) != EOF;) {
        if (byte != '\n' || length >= shortest) {
            putc_unlocked(byte, to);
            length = byte == '\n' ? 0 : length + 1;
        }
    }
}

static bool filter_file(const char *path, text_filter *filter, uint64_t bytes, FILE *to, cz_error *error) {
    FILE *from = fopen(path, "rbe");
    if (!from) {
        return error_file(error, path);
    }
    filter(from, bytes, to);
    const bool ok = !ferror(from) || error_file(error, path);
    fclose(from);
    return ok;
}

static bool derive(workspace *space, const char *tag, text_filter *filter, uint64_t bytes, corpus *self,
                   cz_error *error) {
    const char *path = text_format(&space->memory, "%s/%.16s-%s-%" PRIu64 ".txt", space->cache,
                                   self->digest.hex, tag, bytes);
    draft file;
    if (!file_exists(path) &&
        !(draft_open(&space->memory, path, &file, error) &&
          draft_close(&file, filter_file(self->path, filter, bytes, file.stream, error), error))) {
        return false;
    }
    self->given = self->given == self->path ? path : NULL;
    self->path = path;
    if (!sha256_of_file(path, &self->digest, &self->bytes, error)) {
        return false;
    }
    if (self->record) {
        json_object_set_new(self->record, "bytes", json_integer((json_int_t)self->bytes));
        json_object_set_new(self->record, "sha256", json_string(self->digest.hex));
    }
    return true;
}

bool corpus_cut_down(workspace *space, uint64_t limit, corpus *self, cz_error *error) {
    return derive(space, "first", copy_lines, limit, self, error);
}

bool corpus_join_lines(workspace *space, uint64_t shortest, corpus *self, cz_error *error) {
    json_object_set_new(self->record, "shortest_line", json_integer((json_int_t)shortest));
    return derive(space, "joined", join_lines, shortest, self, error) &&
           (self->bytes || error_set(error, ERROR_USAGE, "corpus '%s' holds only empty lines", self->name));
}

bool corpus_note_line_ends(corpus *self, cz_error *error) {
    FILE *stream = fopen(self->path, "rbe");
    if (!stream) {
        return error_file(error, self->path);
    }
    char piece[1 << 16];
    bool has_cr = false, has_lf = false;
    self->has_crlf = self->ends_in_cr = false;
    for (size_t length; (length = fread(piece, 1, sizeof piece, stream)) > 0;) {
        has_cr = has_cr || memchr(piece, '\r', length);
        has_lf = has_lf || memchr(piece, '\n', length);
        self->has_crlf = self->has_crlf || (self->ends_in_cr && piece[0] == '\n') ||
                         (has_cr && memmem(piece, length, "\r\n", 2));
        self->ends_in_cr = piece[length - 1] == '\r';
    }
    self->has_only_cr = has_cr && !has_lf;
    const bool ok = !ferror(stream) || error_file(error, self->path);
    fclose(stream);
    if (self->has_crlf) {
        json_object_set_new(self->record, "crlf", json_true());
    }
    return ok;
}
