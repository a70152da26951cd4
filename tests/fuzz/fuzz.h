// What the fuzz targets share. A finding is a call of abort(), or a sanitizer's report.
#pragma once

#include <stdlib.h>

#include "search/search.h"
#include "tests/support/containers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition) ((condition) ? (void)0 : finding(#condition, __FILE__, __LINE__))
_Noreturn void finding(const char *condition, const char *file, int line);

typedef struct {
    const uint8_t *bytes;
    size_t length;
} fuzz_input;

// 0 once the input is used up.
uint8_t take_byte(fuzz_input *from);
// What comes before the first `end`, which is dropped; or all that is left.
fuzz_input take_until(fuzz_input *from, uint8_t end);
regex_options regex_options_from(uint8_t bits);
// Whether the pattern parses, and has at most `most` characters once its repeats are written out.
bool pattern_is_small(regex_source pattern, const regex_options *options, uint64_t most);

// A fuzzer tries one route an execution, and the replay of a corpus all of them.
bool tries_every_route(void);
// Searches `file` by the scalar `decompress` or `plain`, and then by the engines that read it, with widths,
// algorithms, matchers, kernels and threads that `choice` picks. All must fail, or count and print the same.
// Returns a digest of that, which is 0 for a failure.
uint64_t require_agreement(const buffer *file, format_kind format, regex_source pattern,
                           const regex_options *options, uint32_t choice);
// The same with one of a few patterns.
void require_agreement_on_file(const buffer *file, format_kind format, uint8_t choice);
