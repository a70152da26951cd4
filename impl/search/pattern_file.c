#include "search/pattern_file.h"

#include "core/base/utf8.h"

static bool read_all(const char *path, buffer *to, cz_error *error) {
    input from;
    if (!input_open(&from, path, error)) {
        return false;
    }
    const bool sound = input_read_rest(&from, to, SIZE_MAX, "the file", error);
    input_close(&from);
    return sound;
}

// The number of the first line that is not UTF-8, or 0.
static size_t first_invalid_line(const buffer *text) {
    size_t line = 1;
    if (text_is_ascii(text->bytes, text->length)) {
        return 0;
    }
    for (size_t at = 0, length; at < text->length; at += length) {
        uint32_t character;
        if (!(length = utf8_decode(text->bytes + at, text->length - at, &character))) {
            return line;
        }
        line += character == '\n';
    }
    return 0;
}

static bool convert(buffer *text, const char *encoding, cz_error *error) {
    converter state;
    if (!converter_open(&state, encoding, error)) {
        return false;
    }
    buffer converted = {0};
    const bool done =
        buffer_reserve(&converted, text->length, error) &&
        converter_append(&state, text->bytes, text->length, true, &converted, error) &&
        (!state.replaced || error_set(error, ERROR_USAGE, "the patterns are not valid %s", encoding));
    converter_close(&state);
    buffer_free(text);
    *text = converted;
    return done;
}

static bool make_utf8(buffer *text, const search_options *options, cz_error *error) {
    if (options->regex.bytes || (options->regex.gnu && !search_encoding(options))) {
        return true;
    }
    // Patterns in UTF-16 could mean nothing else, so their mark is obeyed even under -U.
    const char *marked = marked_encoding(text->bytes, text->length);
    if (marked && strcmp(marked, "UTF-8") != 0) {
        return convert(text, marked, error);
    }
    const bool is_wide = look_at_start(text->bytes, text->length) == LOOKS_UTF16;
    const size_t line = first_invalid_line(text);
    if (!is_wide && !line) {
        return true;
    }
    if (search_encoding(options) && !marked) {
        return convert(text, options->reading.encoding, error);
    }
    return is_wide ? error_set(error, ERROR_USAGE,
                               "the patterns look like UTF-16 without a byte-order mark; save them as UTF-8")
                   : error_set(error, ERROR_USAGE,
                               "line %zu is not UTF-8; save the patterns as UTF-8, name their encoding with "
                               "--encoding, or give --no-unicode to search for bytes",
                               line);
}

static bool append_lines(const buffer *text, bool raw, buffer *patterns, cz_error *error) {
    const bool has_mark = !raw && text->length >= 3 && memcmp(text->bytes, "\xEF\xBB\xBF", 3) == 0;
    const bool is_alike = raw || !text->length || !memchr(text->bytes, '\r', text->length);
    for (size_t at = has_mark ? 3 : 0; at < text->length;) {
        // Lines that need no change are taken as one.
        const uint8_t *line = text->bytes + at,
                      *newline = (is_alike ? memrchr : memchr)(line, '\n', text->length - at);
        const size_t length = newline ? (size_t)(newline - line) : text->length - at;
        const bool has_cr = !raw && newline && length && line[length - 1] == '\r';
        if (!buffer_append(patterns, line, length - has_cr, error) ||
            !buffer_append(patterns, "\n", 1, error)) {
            return false;
        }
        at += length + 1;
    }
    return true;
}

bool read_pattern_file(const char *path, const search_options *options, buffer *patterns, cz_error *error) {
    buffer text = {0};
    bool done = read_all(path, &text, error);
    const char *marked = done && !options->regex.bytes && !options->regex.gnu
                             ? marked_encoding(text.bytes, text.length)
                             : NULL;
    const bool raw = options->regex.raw_lines && !(marked && strcmp(marked, "UTF-8") != 0);
    done = done && make_utf8(&text, options, error) && append_lines(&text, raw, patterns, error);
    buffer_free(&text);
    if (!done) {
        error->file = path ? path : "(standard input)";
    }
    return done;
}
