#include "harness/corpus/corpus.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "harness/corpus/generate.h"
#include "harness/support/json.h"
#include "harness/support/process.h"

json_t *corpus_manifest(workspace *space, cz_error *error) {
    return workspace_load(space, text_format(&space->memory, "%s/corpora/manifest.json", space->data), error);
}

static bool generate_into(const json_t *source, uint64_t bytes, FILE *stream, cz_error *error) {
    return generate_text(json_text_or(source, "generator", ""), json_count_or(source, "seed", 0), bytes,
                         stream, error);
}

static bool fetch_into(workspace *space, const json_t *source, FILE *stream, cz_error *error) {
    const char *package = json_text_or(source, "package", NULL);
    const char *const argv[] = {text_format(&space->memory, "%s/corpora/fetch", space->data),
                                json_text_or(source, "unpack", "none"),
                                package ? "package" : "url",
                                package ? package : json_text_or(source, "url", ""),
                                json_text_or(source, "files", ""),
                                NULL};
    return process_check(&space->memory, &(process_request){.argv = argv, .output = stream}, error);
}

// A download must have the manifest's checksum, if it has one. A package need not: apt has verified it, and
// another Debian release holds other text.
static bool download_is_sound(const json_t *listing, const char *path, cz_error *error) {
    const char *wanted = json_text_or(listing, "sha256", NULL);
    const char *url = json_text_or(json_object_get(listing, "source"), "url", NULL);
    sha256 digest;
    uint64_t bytes;
    return !url || !wanted ||
           (sha256_of_file(path, &digest, &bytes, error) &&
            (text_equal(digest.hex, wanted) ||
             error_set(error, ERROR_SYSTEM, "%s: the text has SHA-256 %s, and the manifest says %s", url,
                       digest.hex, wanted)));
}

static bool obtain_listed(workspace *space, const char *name, const json_t *listing, uint64_t limit,
                          corpus *self, bool *unavailable, cz_error *error) {
    arena *memory = &space->memory;
    const json_t *source = json_object_get(listing, "source");
    self->generated = json_object_get(source, "generator") != NULL;
    const uint64_t bytes = self->generated && limit ? limit : json_count_or(source, "size", 0);
    // A change to the recipe or to the expected checksum makes a new file.
    const sha256 recipe = sha256_of_text(text_format(memory, "%s %s %" PRIu64, json_canonical(memory, source),
                                                     json_text_or(listing, "sha256", ""), bytes));
    self->path = text_format(memory, "%s/%s-%.12s.txt", space->cache, name, recipe.hex);
    if (file_exists(self->path)) {
        return true;
    }
    fprintf(stderr, "%s %s\n", self->generated ? "Generating" : "Fetching", self->name);
    draft file;
    if (!draft_open(memory, self->path, &file, error)) {
        return false;
    }
    if (self->generated) {
        return draft_close(&file, generate_into(source, bytes, file.stream, error), error);
    }
    *unavailable = !fetch_into(space, source, file.stream, error);
    return draft_close(&file, !*unavailable && download_is_sound(listing, file.temporary, error), error) ||
           error_blame(error, self->name);
}

static bool looks_compressed(const char *path) {
    static const char *const magics[] = {"\x04\x22\x4D\x18", "\x02\x21\x4C\x18", "\x28\xB5\x2F\xFD",
                                         "\x1F\x8B",         "\x1F\x9D",         "\xFD\x37zXZ"};
    char start[8] = "";
    FILE *stream = fopen(path, "rbe");
    if (!stream) {
        return false;
    }
    start[fread(start, 1, sizeof start - 1, stream)] = '\0';
    fclose(stream);
    bool found = false;
    for (size_t index = 0; index < COUNT_OF(magics); index++) {
        found = found || text_after(start, magics[index]);
    }
    return found;
}

static bool obtain_own(arena *owner, const char *path, corpus *self, cz_error *error) {
    // An absolute path cannot be taken for an option.
    char absolute[PATH_MAX];
    struct stat status;
    if (!realpath(path, absolute) || stat(absolute, &status) != 0) {
        return error_set(error, ERROR_USAGE, "no corpus or file is named '%s'; see `czbench list corpora`",
                         path);
    }
    self->path = text_format(owner, "%s", absolute);
    if (!S_ISREG(status.st_mode) || looks_compressed(absolute)) {
        error_set(error, ERROR_USAGE, "a corpus must be a regular file of uncompressed text");
        return error_blame(error, path);
    }
    return true;
}

static json_t *describe(const corpus *self, const json_t *listing, bool as_listed) {
    json_t *record = json_pack("{s:s s:I s:s s:b s:{} s:{}}", "name", self->name, "bytes",
                               (json_int_t)self->bytes, "sha256", self->digest.hex, "generated",
                               self->generated, "format_bytes", "code_point_bytes");
    if (listing) {
        json_object_set(record, "source", json_object_get(listing, "source"));
        json_object_set(record, "licence", json_object_get(listing, "licence"));
        json_object_set_new(record, "differs_from_manifest", json_boolean(!as_listed));
    }
    return record;
}

bool corpus_obtain(workspace *space, const char *request, corpus *self, bool *unavailable, cz_error *error) {
    arena *memory = &space->memory;
    *unavailable = false;
    const json_t *manifest = corpus_manifest(space, error);
    if (!manifest || !make_directories(memory, space->cache, error)) {
        return false;
    }
    const char *colon = strrchr(request, ':'), *slash = strrchr(request, '/');
    uint64_t limit = 0;
    const bool sized = colon && !file_exists(request) && text_to_size(colon + 1, &limit);
    const char *base = sized ? text_format(memory, "%.*s", (int)(colon - request), request) : request;
    const json_t *listing = json_object_get(manifest, base);
    *self = (corpus){.name = text_first_line(memory, slash ? slash + 1 : request)};
    if (!(listing ? obtain_listed(space, base, listing, sized ? limit : 0, self, unavailable, error)
                  : obtain_own(memory, base, self, error)) ||
        !sha256_of_file(self->path, &self->digest, &self->bytes, error)) {
        return false;
    }
    const bool as_listed = (self->generated && sized) ||
                           text_equal(self->digest.hex, json_text_or(listing, "sha256", self->digest.hex));
    if (!as_listed) {
        fprintf(stderr,
                "Note: %s is not the text that the manifest describes. To obtain it again, delete %s\n", base,
                self->path);
    }
    if (sized && limit < self->bytes && !corpus_cut_down(space, limit, self, error)) {
        return false;
    }
    self->record = workspace_keep(space, describe(self, listing, as_listed));
    return (self->bytes && *self->name) ||
           error_set(error, ERROR_USAGE, "corpus '%s' is empty, so it has no time per megabyte", request);
}
