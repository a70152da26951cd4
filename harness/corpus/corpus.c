#include "harness/corpus/corpus.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "harness/corpus/generate.h"
#include "harness/corpus/join.h"
#include "harness/corpus/own.h"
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
    const char *kind = "url";
    static const char *const packages[] = {"package", "tarball", "wheel"};
    for (size_t index = 0; index < COUNT_OF(packages); index++) {
        kind = json_object_get(source, packages[index]) ? packages[index] : kind;
    }
    const char *const argv[] = {text_format(&space->memory, "%s/corpora/fetch", space->data),
                                json_text_or(source, "unpack", "none"),
                                kind,
                                json_text_or(source, kind, ""),
                                json_text_or(source, "files", ""),
                                json_text_or(source, "without", NULL),
                                NULL};
    return process_check(&space->memory, &(process_request){.argv = argv, .output = stream}, error);
}

// A download must have the manifest's checksum, if it has one. A Debian package need not: apt has verified
// it, and another Debian release holds other text.
static bool download_is_sound(const json_t *listing, const char *path, cz_error *error) {
    const char *wanted = json_text_or(listing, "sha256", NULL);
    const json_t *source = json_object_get(listing, "source");
    const char *url =
        json_text_or(source, "url", json_text_or(source, "tarball", json_text_or(source, "wheel", NULL)));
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
    if (json_object_get(source, "join")) {
        return corpus_join(space, source, self->path, unavailable, error) || error_blame(error, self->name);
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

static bool is_there(const char *path, cz_error *error) {
    const char *colon = strrchr(path, ':');
    if (file_exists(path) || (errno != ENOENT && errno != ENOTDIR)) {
        return file_exists(path) || error_file(error, path);
    }
    return error_set(error, ERROR_USAGE, "no corpus or file is named '%s'; %s", path,
                     colon ? "a size after ':' is written as in 500k, 10M or 1.5GB"
                           : "see `czbench list corpora`");
}

static json_t *describe(const corpus *self, const json_t *listing, bool as_listed) {
    const bool planted = json_object_get(json_object_get(listing, "source"), "plant");
    json_t *record = json_pack("{s:s s:I s:s s:b s:{} s:{}}", "name", self->name, "bytes",
                               (json_int_t)self->bytes, "sha256", self->digest.hex, "generated",
                               self->generated || planted, "format_bytes", "code_point_bytes");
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
    const char *colon = strrchr(request, ':');
    uint64_t limit = 0;
    const bool sized = colon && !file_exists(request) && text_to_size(colon + 1, &limit);
    const char *base = sized ? text_format(memory, "%.*s", (int)(colon - request), request) : request;
    const json_t *listing = json_object_get(manifest, base);
    *self = (corpus){.name = text_format(memory, "%s%s", path_tail(memory, base, 1), sized ? colon : "")};
    if (!(listing
              ? obtain_listed(space, base, listing, sized ? limit : 0, self, unavailable, error)
              : is_there(base, error) && own_corpus_obtain(space, base, sized ? limit : 0, self, error)) ||
        !sha256_of_file(self->path, &self->digest, &self->bytes, error)) {
        return false;
    }
    self->given = listing ? self->path : self->given;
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
