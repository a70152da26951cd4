#include "core/format/format.h"

#include <string.h>

#include "core/base/bits.h"
#include "core/format/encoding/encoding.h"
#include "core/format/unreadable.h"

#define AS_DECLARATION(kind, row) extern const file_format row;
#define AS_ADDRESS(kind, row) &(row),
FORMATS(AS_DECLARATION)

const file_format *format_at(format_kind kind) {
    static const file_format *const formats[FORMAT_END] = {FORMATS(AS_ADDRESS)};
    return formats[kind];
}

const char *format_name(format_kind kind) {
    return format_at(kind)->name;
}

static bool ask(const file_format *format, input *from, const format_clues *clues, format_bid *bid,
                cz_error *error) {
    *bid = BID_NONE;
    if (format->bid && !format->bid(from, clues, bid, error)) {
        return false;
    }
    for (const format_signature *signature = format->signatures;
         signature && signature->magic && *bid != BID_SURE; signature++) {
        bool found;
        if (!signature_found(from, signature, &found, error)) {
            return false;
        }
        *bid = found ? BID_SURE : *bid;
    }
    return true;
}

// A file whose magic has one wrong bit would otherwise be searched as text. Two bytes are too few to tell. It
// looks only at what has arrived.
static bool check_near_misses(const file_format *format, const input *from, cz_error *error) {
    const uint8_t *bytes = from->peeked + from->peek_begin;
    const size_t count = from->peek_end - from->peek_begin;
    for (const format_signature *signature = format->signatures; signature && signature->magic; signature++) {
        const size_t length = signature->length + signature->usual;
        int wrong_bits = 0;
        for (size_t at = 0; at < min_size(length, count); at++) {
            const uint8_t wanted = (uint8_t)signature->magic[at];
            wrong_bits += wanted == '?' ? 0 : __builtin_popcount(wanted ^ bytes[at]);
        }
        if (wrong_bits == 1 && length > 2 && count > length && !looks_like_text(bytes, count)) {
            return error_damaged(error, 0,
                                 "the file begins as %s does, but one bit of the magic number is wrong",
                                 format->name);
        }
    }
    return true;
}

bool format_detect_with(input *from, format_clues clues, uint32_t expected, format_kind *kind,
                        cz_error *error) {
    const file_format *named = NULL;
    format_bid bid = BID_NONE;
    *kind = FORMAT_PLAIN;
    // macOS keeps a file's attributes in another, whose name has the same suffix.
    static const format_signature apple_double = {"\0\5\26\7", 4, 4, 0};
    bool is_attributes = false;
    if (clues.name && !signature_found(from, &apple_double, &is_attributes, error)) {
        return false;
    }
    if (is_attributes) {
        return true;
    }
    for (format_kind next = 0; next < FORMAT_END && bid != BID_SURE; next++) {
        clues.expected = expected >> next & 1;
        clues.named = suffix_length(format_at(next)->suffixes, &clues) > 0;
        named = clues.named && !named ? format_at(next) : named;
        if (!ask(format_at(next), from, &clues, &bid, error)) {
            return false;
        }
        *kind = bid != BID_NONE ? next : *kind;
    }
    if (*kind != FORMAT_PLAIN || clues.is_lenient) {
        return true;
    }
    for (format_kind next = 0; next < FORMAT_END && !clues.is_nested; next++) {
        if (!check_near_misses(format_at(next), from, error)) {
            return false;
        }
    }
    return check_readable(from, &clues, named ? named->name : NULL, error);
}

bool starts_compressed(const uint8_t *start, size_t length, const char *name) {
    input text;
    input_of_bytes(&text, start, length);
    text.path = name;
    format_clues clues = clues_of_file(&text);
    clues.is_nested = true;
    format_kind kind;
    cz_error unused;
    return !format_detect_with(&text, clues, 0, &kind, &unused) || kind != FORMAT_PLAIN;
}

bool starts_with_magic(const uint8_t start[LONGEST_MAGIC]) {
    for (format_kind kind = 0; kind < FORMAT_END; kind++) {
        for (const format_signature *signature = format_at(kind)->signatures; signature && signature->magic;
             signature++) {
            const size_t length = min_size(signature->length + signature->usual, LONGEST_MAGIC);
            size_t at = 0;
            while (at < length &&
                   (signature->magic[at] == '?' || (uint8_t)signature->magic[at] == start[at])) {
                at++;
            }
            if (at == length && length > 2) {
                return true;
            }
        }
    }
    return false;
}

format_clues clues_of_file(const input *from) {
    return (format_clues){.name = from->path, .name_length = from->path ? strlen(from->path) : 0};
}

bool format_detect(input *from, uint32_t expected, format_kind *kind, cz_error *error) {
    return format_detect_with(from, clues_of_file(from), expected, kind, error);
}

chunk_source *format_open(format_kind kind, input *from, const source_options *options) {
    chunk_source *source = format_at(kind)->open(from, options);
    decoder_report *report = &source->report;
    report->library = report->library || report->is_in_parts ? report->library : format_at(kind)->library;
    return source;
}
