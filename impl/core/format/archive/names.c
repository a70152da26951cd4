#include "core/format/archive/names.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/base/utf8.h"
#include "core/format/archive/zip.h"
#include "core/format/encoding/encoding.h"

static char *copy_of(const void *bytes, size_t length) {
    return memcpy(memory_new(length + 1, 1), bytes, length);
}

static bool is_utf8(const char *name) {
    return utf8_is_valid((const uint8_t *)name, strlen(name));
}

// libarchive normalises a zip's names, and takes a byte inside a character for a backslash. Returns NULL if
// the header is not at hand.
static char *stored_in_zip(const open_archive *archive) {
    zip_header header;
    if (!zip_header_before(&archive->supply, open_archive_offset(archive), &header)) {
        return NULL;
    }
    char *name = memory_new(header.name_length + 1, 1);
    supply_copy(&archive->supply, header.name, (uint8_t *)name, header.name_length);
    return name;
}

// Returns NULL unless all of it is valid. The slash that is added shows whether the encoding is one for
// names.
static char *converted(const char *name, const char *encoding) {
    converter state;
    buffer text = {0};
    cz_error unused;
    if (!encoding || !converter_open(&state, encoding, &unused)) {
        return NULL;
    }
    const bool fits = buffer_reserve(&text, strlen(name), &unused) &&
                      converter_append(&state, (const uint8_t *)name, strlen(name), false, &text, &unused) &&
                      converter_append(&state, (const uint8_t *)"/", 1, true, &text, &unused) &&
                      !state.replaced && text.length && text.bytes[text.length - 1] == '/';
    char *result = fits ? copy_of(text.bytes, text.length - 1) : NULL;
    converter_close(&state);
    buffer_free(&text);
    return result;
}

char *member_name(const open_archive *archive, const char *encoding) {
    const char *given = archive->api.archive_entry_pathname(archive->entry);
    if (given && text_is_ascii((const uint8_t *)given, strlen(given))) {
        return copy_of(given, strlen(given));
    }
    char *stored = archive->kind == ARCHIVE_ZIP ? stored_in_zip(archive) : NULL;
    const char *bytes = stored ? stored : given ? given : "(no name)";
    char *name = is_utf8(bytes) ? NULL : converted(bytes, encoding);
    // A zip may give the name once more, in UTF-8.
    bytes = !is_utf8(bytes) && given && is_utf8(given) ? given : bytes;
    name = name ? name : copy_of(bytes, strlen(bytes));
    free(stored);
    // Some programs for Windows put backslashes between folders.
    const bool has_backslashes = given && strchr(given, '/') && !strchr(name, '/') && is_utf8(name);
    for (char *at = name; has_backslashes && (at = strchr(at, '\\')); at++) {
        *at = '/';
    }
    return name;
}
