// The parser and every compiler of its tree. Input: a byte of options, then the pattern.
#include "core/match/matchers.h"
#include "core/regex/automata/dfa.h"
#include "core/regex/automata/nfa.h"
#include "core/regex/dialects/print.h"
#include "core/regex/queries.h"
#include "tests/fuzz/fuzz.h"

// Searches the pattern's own text, which it often matches.
static void find_spans(const regex *pattern, const regex_options *options, fuzz_input text) {
    cz_error error;
    span_pattern *compiled = span_pattern_new(pattern, options, isa_best(), &error);
    if (!compiled) {
        return;
    }
    const fuzz_input line = take_until(&text, '\n');
    span_finder *finder = span_finder_new(compiled);
    size_t span[2], end = 0;
    buffer padded = {0};
    append_bytes(&padded, line.bytes, line.length);
    spans_set_line(finder, padded.bytes, line.length, (span_hints){0});
    for (; spans_next(finder, span, &error) && span[0] != SIZE_MAX; end = span[1]) {
        REQUIRE(end <= span[0] && span[0] < span[1] && span[1] <= line.length);
    }
    buffer_free(&padded);
    span_finder_free(finder);
    span_pattern_free(compiled);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input rest = {data, size};
    const uint8_t bits = take_byte(&rest);
    regex_options options = regex_options_from(bits);
    options.null_data = bits & 128;
    // The byte is full. GNU grep's reading goes with -U, and the length decides which of those have it.
    options.gnu = options.raw_lines && size % 2;
    const regex_source source = {(const char *)rest.bytes, rest.length};
    if (!pattern_is_small(source, &options, 600)) {
        return 0;
    }
    cz_error error;
    regex *pattern = regex_new(&source, 1, &options, &error);
    for (regex_dialect dialect = pattern->regular ? DIALECT_HYPERSCAN : DIALECT_PCRE2;
         dialect <= DIALECT_PCRE2; dialect++) {
        free(regex_print(pattern, pattern->lines, dialect, NULL));
    }
    matcher_free(text_matcher_new("bitstream", pattern, false, isa_best(), &error));
    matcher_free(text_matcher_new("strings", pattern, false, isa_best(), &error));
    // Unicode classes make these automata slow to build.
    if (regex_expanded_size(pattern->root) <= (options.bytes ? 100 : 8)) {
        line_dfa_free(line_dfa_new(pattern, &error));
        line_nfa_free(line_nfa_new(pattern, &error));
    }
    find_spans(pattern, &options, rest);
    regex_free(pattern);
    return 0;
}
