// The summary reader, on a file from czpack --index that is then changed. Input: a byte of flags, one of
// regex options and one for the block size; a pattern, NUL, a text, the byte FF; then changes of three bytes
// each: a distance from the file's end, and what to XOR there.
#include <xxhash.h>

#include "core/base/bits.h"
#include "core/match/matchers.h"
#include "core/pipeline/pipeline.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/summaries.h"
#include "utf8grep/compressor/pack.h"

enum { RESEALS = 1, NO_CUT = 2, CONTENT_CHECKSUM = 4, INVERTS = 8, HAS_CONTEXT = 16, NO_ANSWER = -1 };

// czgrep always reads the first 96 KB, so this joins the parts itself. Without a query it reads every block.
static int64_t count_lines(const char *path, line_matcher *matcher, index_query *query, uint8_t flags) {
    const search_setting options = {.isa = isa_best(), .threads = 1, .invert = flags & INVERTS};
    const index_rules rules = {query, {.before = flags & HAS_CONTEXT, .after = flags & HAS_CONTEXT}, false};
    search_result result = {0};
    cz_error error;
    input from;
    REQUIRE(input_open(&from, path, &error));
    text_index *index = index_open(&from, &rules);
    index_look_ahead(index);
    chunk_source *source =
        format_open(FORMAT_LZ4, &from, &(source_options){.isa = options.isa, .verify = true});
    source_begin(source, &(read_plan){.ranges = index_ranges(index, false)});
    const pipeline_parts parts = {
        .source = source, .matcher = matcher, .is_little = index_leaves_little(index)};
    const bool done = pipeline_run(&parts, &options, NULL, &result, &error);
    source_free(source);
    index_free(index);
    input_close(&from);
    return done ? (int64_t)result.selected : NO_ANSWER;
}

static buffer changed_file(fuzz_input rest, uint32_t block_size, uint8_t flags) {
    const fuzz_input text = take_until(&rest, 0xFF);
    const pack_options options = {.threads = 1,
                                  .isa = isa_best(),
                                  .block_size = block_size,
                                  .content_checksum = flags & CONTENT_CHECKSUM,
                                  .no_cut = flags & NO_CUT,
                                  .index = true};
    buffer file = packed_by(utf8_lz4_pack, &options, text.bytes, text.length);
    const frame_place frame = frame_at(&file, 0);
    while (rest.length) {
        const size_t low = take_byte(&rest), distance = low | (size_t)take_byte(&rest) << 8;
        file.bytes[file.length - 1 - distance % file.length] ^= take_byte(&rest);
    }
    if (flags & RESEALS && frame.end > frame.summary) {
        reseal_summary(&file, frame);
    }
    return file;
}

typedef struct {
    uint64_t key;
    regex *pattern;
    line_matcher *matcher; // NULL if the pattern is not searched for
    index_query *query;
} compiled_pattern;

// Most mutations leave the pattern alone, so the recent ones are kept.
static const compiled_pattern *compile(fuzz_input text, uint8_t syntax_bits, bool inverts) {
    static compiled_pattern kept[1021];
    const uint64_t key = XXH64(text.bytes, text.length, 2 * syntax_bits + inverts);
    compiled_pattern *self = &kept[key % COUNT_OF(kept)];
    if (self->key == key) {
        return self;
    }
    matcher_free(self->matcher);
    index_query_free(self->query);
    regex_free(self->pattern);
    *self = (compiled_pattern){.key = key};
    const regex_options syntax = regex_options_from(syntax_bits);
    const regex_source source = {(const char *)text.bytes, text.length};
    cz_error error;
    if (pattern_is_small(source, &syntax, 200)) {
        self->pattern = regex_new(&source, 1, &syntax, &error);
        self->matcher = self->pattern->regular
                            ? text_matcher_new("bitstream", self->pattern, inverts, isa_best(), &error)
                            : NULL;
        self->query = self->matcher ? index_query_new(self->pattern) : NULL;
    }
    return self;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input rest = {data, size};
    const uint8_t flags = take_byte(&rest), syntax_bits = take_byte(&rest);
    const uint32_t block_size = 16U + take_byte(&rest);
    const compiled_pattern *compiled = compile(take_until(&rest, 0), syntax_bits, flags & INVERTS);
    if (compiled->matcher) {
        buffer file = changed_file(rest, block_size, flags);
        memory_file stored = memory_file_new(file.bytes, file.length);
        const int64_t whole = count_lines(stored.path, compiled->matcher, NULL, flags);
        const int64_t guided = count_lines(stored.path, compiled->matcher, compiled->query, flags);
        // A summary with right checksums is believed, and damage in a skipped block is not seen.
        REQUIRE(guided == whole || whole == NO_ANSWER || flags & RESEALS);
        memory_file_free(&stored);
        buffer_free(&file);
    }
    return 0;
}
