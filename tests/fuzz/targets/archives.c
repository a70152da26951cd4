// The walk through an archive's members, and the watch on one that is searched as it stands. Input: the file.
#include <errno.h>

#include "core/base/bits.h"
#include "tests/fuzz/fuzz.h"

enum { MOST_TEXT = 1 << 20, MOST_MEMBERS = 100 };

static bool hides_compressed(const uint8_t *data, size_t size, size_t step) {
    text_doubts doubts = {0};
    text_watch watch = {.doubts = &doubts};
    for (size_t at = 0; at < size; at += step) {
        watch_chunk(&watch, data + at, min_size(step, size - at), false);
    }
    watch_end(&watch);
    return doubts.hides_compressed;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    REQUIRE(hides_compressed(data, size, 7) == hides_compressed(data, size, 1000));
    memory_file stored = memory_file_new(data, size);
    input from;
    cz_error error;
    REQUIRE(input_open(&from, stored.path, &error));
    const member_filter all = {.itself = MEMBER_WANTED};
    text_walk *walk = text_walk_new(
        &from, &(walk_rules){.opening.source = {.isa = ISA_SCALAR, .verify = true}, .members = &all});
    errno = ENOMEM; // as an earlier file may have left it
    walked_text next;
    task_status status;
    for (size_t members = 0, total = 0; members < MOST_MEMBERS && total < MOST_TEXT &&
                                        (status = text_walk_next(walk, &next, &error)) != TASK_NONE;
         members++) {
        for (const char *byte = next.name; *byte; byte++) {
            REQUIRE((uint8_t)*byte >= ' ' && *byte != 0x7F);
        }
        uint8_t text[4096];
        input *member = status == TASK_OK ? text_as_input(next.text, NULL) : NULL;
        for (size_t count = 1; status == TASK_OK && count && total < MOST_TEXT; total += count) {
            status = input_read_some(member, text, sizeof text, &count, &error) ? TASK_OK : TASK_FAILED;
        }
        REQUIRE(status == TASK_OK || (error.kind != ERROR_NONE && *error.message));
    }
    text_walk_free(walk);
    input_close(&from);
    memory_file_free(&stored);
    return 0;
}
