#include "core/format/file_format.h"

#include <string.h>
#include <strings.h>

#include "core/format/encoding/encoding.h"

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

size_t suffix_length(const char *const *suffixes, const format_clues *clues) {
    for (const char *const *suffix = suffixes; suffix && *suffix; suffix++) {
        const size_t length = strlen(*suffix);
        if (length <= clues->name_length &&
            strncasecmp(clues->name + clues->name_length - length, *suffix, length) == 0) {
            return length;
        }
    }
    return 0;
}

bool peek_opening(input *from, opening *start, cz_error *error) {
    for (size_t wanted = 1;; wanted = start->count + 1) {
        // A failure to read is left for the reader to meet, if there is something to judge by.
        const bool sound = input_peek(from, wanted, &start->bytes, &start->count, error);
        if (!sound && (wanted == 1 || !input_peek(from, 0, &start->bytes, &start->count, error))) {
            return false;
        }
        start->is_whole = from->ended;
        const bool is_all = !sound || from->ended || start->count == INPUT_PEEK_SIZE;
        if (is_all || !input_ready(from)) {
            start->is_text = looks_like_text(start->bytes, start->count);
            if (is_all || (start->is_text && memchr(start->bytes, '\n', start->count))) {
                return true;
            }
        }
    }
}
