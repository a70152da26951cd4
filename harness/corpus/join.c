#include "harness/corpus/join.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/utf8.h"
#include "harness/corpus/corpus.h"
#include "harness/support/json.h"

typedef struct {
    const char *lines, *next; // NULL if there is nothing to plant
    uint64_t every, copied;
} planter;

// The thesis's own program needs blocks of exactly this much text, and czpack shortens one that would cut a
// character.
enum { BLOCK = 4 << 20 };

// Blanks before a line keep its characters off the edge of a block.
static void write_line(const char *line, size_t length, FILE *out) {
    size_t edge = BLOCK - (size_t)ftello(out) % BLOCK;
    for (uint32_t blanks = 0;
         blanks < UTF8_MAX_LENGTH - 1 && edge && edge < length && (line[edge] & 0xC0) == 0x80;
         blanks++, edge--) {
        fputc(' ', out);
    }
    fwrite(line, 1, length, out);
    fputc('\n', out);
}

static void count_line(planter *self, FILE *out) {
    if (self->lines && ++self->copied % self->every == 0) {
        const size_t length = strcspn(self->next, "\n");
        write_line(self->next, length, out);
        self->next = self->next[length] && self->next[length + 1] ? self->next + length + 1 : self->lines;
    }
}

static bool copy_part(const corpus *part, planter *plants, FILE *out, cz_error *error) {
    FILE *in = fopen(part->path, "rbe");
    if (!in) {
        return error_file(error, part->path);
    }
    char *line = NULL;
    size_t capacity = 0;
    for (ssize_t length; (length = getline(&line, &capacity, in)) > 0;) {
        write_line(line, (size_t)length - (line[length - 1] == '\n'), out);
        count_line(plants, out);
    }
    const bool ok = !ferror(in) || error_file(error, part->path);
    free(line);
    fclose(in);
    return ok;
}

// A part is no join itself, so none can hold itself.
static bool obtain_part(workspace *space, const char *request, corpus *part, bool *unavailable,
                        cz_error *error) {
    const json_t *manifest = corpus_manifest(space, error);
    const json_t *listing =
        json_object_get(manifest, text_format(&space->memory, "%.*s", (int)strcspn(request, ":"), request));
    if (!listing || json_object_get(json_object_get(listing, "source"), "join")) {
        error_set(error, ERROR_USAGE, "'%s' cannot be joined: it is not in the manifest, or is a join itself",
                  request);
        return false;
    }
    return corpus_obtain(space, request, part, unavailable, error);
}

bool corpus_join(workspace *space, const json_t *source, const char *path, bool *unavailable,
                 cz_error *error) {
    arena *memory = &space->memory;
    const char *planted = json_text_or(source, "plant", NULL);
    planter plants = {.every = json_count_or(source, "every", 0)};
    size_t length;
    if (planted && !plants.every) {
        return error_set(error, ERROR_USAGE, "\"plant\" needs \"every\", a number of lines");
    }
    if (planted) {
        plants.lines = plants.next =
            file_read(memory, text_format(memory, "%s/corpora/%s", space->data, planted), &length, error);
    }
    string_list requests = {0};
    draft file;
    if ((planted && !plants.lines) ||
        !json_strings(memory, json_object_get(source, "join"), "join", &requests, error) ||
        !draft_open(memory, path, &file, error)) {
        return false;
    }
    bool ok = true;
    for (size_t index = 0; ok && index < requests.count; index++) {
        corpus part;
        ok = obtain_part(space, requests.items[index], &part, unavailable, error) &&
             copy_part(&part, &plants, file.stream, error);
    }
    return draft_close(&file, ok, error);
}
