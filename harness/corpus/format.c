// The compressed forms of a corpus.
#include <sys/stat.h>

#include "harness/corpus/corpus.h"
#include "harness/support/json.h"
#include "harness/support/process.h"

static bool compress(workspace *space, const string_list *template, const char *text, const char *path,
                     cz_error *error) {
    draft file;
    if (!draft_open(&space->memory, path, &file, error)) {
        return false;
    }
    const bindings values = {.bin = space->programs, .file = text, .output = file.temporary};
    const process_request request = {.argv = template_expand(&space->memory, template, &values).items,
                                     .output = template_uses(template, "{output}") ? NULL : file.stream};
    return draft_close(&file, process_check(&space->memory, &request, error), error);
}

static const char *compressed_path(workspace *space, const corpus *self, const char *format,
                                   cz_error *error) {
    arena *memory = &space->memory;
    const char *catalogue_path = text_format(memory, "%s/suites/formats.json", space->data);
    const json_t *catalogue = workspace_load(space, catalogue_path, error);
    if (!catalogue) {
        return NULL;
    }
    const char *what = text_format(memory, "format '%s'", format), *extension = NULL, *description = NULL;
    json_t *argv = NULL;
    string_list template = {0};
    if (!json_fields(json_object_get(catalogue, format), what, error, "{s?s s:s s:o !}", "description",
                     &description, "extension", &extension, "argv", &argv) ||
        !json_strings(memory, argv, what, &template, error) ||
        !(template_uses(&template, "{file}") ||
          error_set(error, ERROR_USAGE, "%s: no {file} in argv", what))) {
        error_blame(error, catalogue_path);
        return NULL;
    }
    const char *path = text_format(memory, "%s/%.16s-%.8s%s", space->cache, self->digest.hex,
                                   sha256_of_text(json_canonical(memory, argv)).hex, extension);
    if (file_exists(path)) {
        return path;
    }
    fprintf(stderr, "Compressing %s as %s\n", self->name, format);
    return compress(space, &template, self->path, path, error) ? path : NULL;
}

const char *corpus_in_format(workspace *space, const corpus *self, const char *format, cz_error *error) {
    if (text_equal(format, "plain")) {
        return self->path;
    }
    const char *path = compressed_path(space, self, format, error);
    struct stat status;
    if (!path) {
        return NULL;
    }
    if (stat(path, &status) != 0) {
        error_file(error, path);
        return NULL;
    }
    json_object_set_new(json_object_get(self->record, "format_bytes"), format, json_integer(status.st_size));
    return path;
}
