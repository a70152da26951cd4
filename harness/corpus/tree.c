#include "harness/corpus/tree.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "harness/support/process.h"

enum { FILES_IN_A_FOLDER = 100 };

static bool write_piece(arena *owner, const char *root, uint64_t number, const char *bytes, size_t length,
                        cz_error *error) {
    const char *folder = text_format(owner, "%s/%03" PRIu64, root, number / FILES_IN_A_FOLDER);
    draft file;
    if ((number % FILES_IN_A_FOLDER == 0 && !make_directories(owner, folder, error)) ||
        !draft_open(owner, text_format(owner, "%s/%05" PRIu64 ".txt", folder, number), &file, error)) {
        return false;
    }
    fwrite(bytes, 1, length, file.stream);
    return draft_close(&file, true, error);
}

static bool split(arena *owner, const char *path, uint64_t files, const char *root, cz_error *error) {
    arena scratch = {0};
    size_t length = 0;
    const char *text = file_read(&scratch, path, &length, error);
    bool ok = text && make_directories(owner, root, error);
    for (size_t begin = 0, number = 0; ok && begin < length; number++) {
        const size_t last = begin + (length - begin - 1) / (files - number);
        const char *line_end = memchr(text + last, '\n', length - last);
        const size_t end = line_end ? (size_t)(line_end - text) + 1 : length;
        ok = write_piece(owner, root, number, text + begin, end - begin, error);
        begin = end;
    }
    arena_free(&scratch);
    return ok;
}

bool tree_make(workspace *space, const corpus *text, uint64_t files, const string_list *template,
               const char *path, cz_error *error) {
    arena *memory = &space->memory;
    const char *root = text_format(memory, "%s.%d.partial", path, getpid());
    const bindings values = {.bin = space->programs, .file = root};
    const process_request request = {.argv = template_expand(memory, template, &values).items};
    const bool ok = split(memory, text->path, files, root, error) && process_check(memory, &request, error) &&
                    (rename(root, path) == 0 || error_file(error, path));
    if (!ok) {
        remove_directory(root);
    }
    return ok;
}
