#include "core/format/file_format.h"

#include <string.h>
#include <strings.h>

bool signature_found(input *from, const format_signature *signature, bool *found, cz_error *error) {
    for (size_t agreed = 0; agreed < signature->length; agreed++) {
        const uint8_t *bytes, wanted = (uint8_t)signature->magic[agreed];
        size_t count;
        if (!input_peek(from, agreed + 1, &bytes, &count, error)) {
            return false;
        }
        if (count <= agreed || (wanted == '?' ? bytes[agreed] == '\n' : bytes[agreed] != wanted)) {
            *found = count <= agreed && agreed >= signature->shortest;
            return true;
        }
    }
    return *found = true;
}

size_t suffix_length(const file_format *format, const format_clues *clues) {
    for (const char *const *suffix = format->suffixes; suffix && *suffix; suffix++) {
        const size_t length = strlen(*suffix);
        if (length <= clues->name_length &&
            strncasecmp(clues->name + clues->name_length - length, *suffix, length) == 0) {
            return length;
        }
    }
    return 0;
}
