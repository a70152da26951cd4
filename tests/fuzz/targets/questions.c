// Terms, records, JSON and excerpts, on any bytes. Input: a byte of flags, one of limits, and the text.
#include <jansson.h>

#include "search/grep.h"
#include "tests/fuzz/fuzz.h"

enum {
    HAS_AND = 1,
    HAS_AND_NOT = 2,
    HAS_RECORDS = 4,
    INVERTS = 8,
    IS_LZ4 = 16,
    HAS_CONTEXT = 32,
    IS_JSON = 64
};

static bool holds(fuzz_input unit, const char *string) {
    return memmem(unit.bytes, unit.length, string, strlen(string)) != NULL;
}

// A line, or with `records` all lines up to the next that starts with an S.
static fuzz_input take_unit(fuzz_input *text, bool records) {
    const uint8_t *start = text->bytes;
    do {
        take_until(text, '\n');
    } while (records && text->length && *text->bytes != 'S');
    return (fuzz_input){start, (size_t)(text->bytes - start)};
}

static bool is_selected(fuzz_input unit, uint8_t flags) {
    const bool matches = holds(unit, "ab") && (!(flags & HAS_AND) || holds(unit, "é")) &&
                         !(flags & HAS_AND_NOT && holds(unit, "c"));
    return matches != !!(flags & INVERTS);
}

static uint64_t count_by_brute_force(fuzz_input text, uint8_t flags) {
    uint64_t count = 0;
    while (text.length) {
        count += is_selected(take_unit(&text, flags & HAS_RECORDS), flags);
    }
    return count;
}

static int keep_output(output *out, const uint8_t *bytes, size_t count) {
    append_bytes(out->drain_context, bytes, count);
    return 0;
}

static void keep_count(void *context, const file_report *file) {
    REQUIRE(!file->error);
    *(uint64_t *)context = file->result.selected;
}

// Returns the number of selected lines or records.
static uint64_t ask(const char *path, uint8_t flags, uint8_t limits, buffer *written) {
    const search_term terms[] = {{"é", false}, {"c", true}};
    const bool is_json = flags & IS_JSON, has_context = flags & HAS_CONTEXT;
    const grep_options options = {
        .search = {.regex = {.syntax = SYNTAX_FIXED, .raw_lines = true},
                   .terms = flags & HAS_AND ? terms : terms + 1,
                   .term_count = (size_t) !!(flags & HAS_AND) + !!(flags & HAS_AND_NOT),
                   .record_start = flags & HAS_RECORDS ? "^S" : NULL,
                   .invert = flags & INVERTS,
                   .reading = {.encoding = "none", .no_index = true},
                   .threads = 1},
        .print = {.style = {.line_numbers = true,
                            .columns = !is_json && limits & 1,
                            .line_for_each_match = !is_json && (limits & 3) == 3,
                            .max_columns = is_json ? 0 : limits >> 2},
                  .before = has_context ? limits & 3 : 0,
                  .after = has_context ? limits >> 6 : 0,
                  .group_separator = has_context ? "--" : NULL,
                  .most = UINT64_MAX,
                  .binary = BINARY_AS_TEXT},
        .walk = {.operands = &path, .operand_count = 1},
        .writes_json = is_json};
    static output out;
    out.descriptor = -1;
    out.drain = keep_output;
    out.drain_context = written;
    uint64_t count = UINT64_MAX;
    bool selected;
    cz_error error;
    REQUIRE(grep_run(&(regex_source){"ab", 2}, 1, &options, &out, &(grep_listener){&count, true, keep_count},
                     &selected, &error) &&
            output_flush(&out, &error));
    return count;
}

// Each message is valid JSON in valid UTF-8. Those of type "match" hold the selected units, in order.
static void require_messages(fuzz_input messages, fuzz_input text, uint8_t flags, uint64_t count) {
    while (messages.length) {
        const fuzz_input line = take_until(&messages, '\n');
        json_t *message = json_loadb((const char *)line.bytes, line.length, JSON_ALLOW_NUL, NULL);
        REQUIRE(json_is_string(json_object_get(message, "type")));
        if (strcmp(json_string_value(json_object_get(message, "type")), "match") == 0) {
            fuzz_input unit;
            do {
                REQUIRE(text.length);
                unit = take_unit(&text, flags & HAS_RECORDS);
            } while (!is_selected(unit, flags));
            const json_t *lines = json_object_get(json_object_get(message, "data"), "lines");
            const json_t *as_text = json_object_get(lines, "text");
            REQUIRE(as_text
                        ? json_string_length(as_text) == unit.length &&
                              memcmp(json_string_value(as_text), unit.bytes, unit.length) == 0
                        : json_string_length(json_object_get(lines, "bytes")) == (unit.length + 2) / 3 * 4);
            count--;
        }
        json_decref(message);
    }
    REQUIRE(count == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input text = {data, size};
    const uint8_t flags = take_byte(&text), limits = take_byte(&text);
    const format_kind format = flags & IS_LZ4 ? FORMAT_LZ4 : FORMAT_PLAIN;
    // An ordinary first line keeps the text from being taken for a compressed file.
    buffer whole = {0}, file, written = {0};
    append_bytes(&whole, "the first line\n", 15);
    append_bytes(&whole, text.bytes, text.length);
    text = (fuzz_input){whole.bytes, whole.length};
    container_new(&(random_source){limits}, format, text.bytes, text.length, &file);
    memory_file stored = memory_file_new(file.bytes, file.length);
    const uint64_t count = ask(stored.path, flags, limits, &written);
    REQUIRE(count == count_by_brute_force(text, flags));
    if (flags & IS_JSON) {
        require_messages((fuzz_input){written.bytes, written.length}, text, flags, count);
    }
    memory_file_free(&stored);
    buffer_free(&whole);
    buffer_free(&file);
    buffer_free(&written);
    return 0;
}
