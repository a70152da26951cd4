#include "utf8grep/char_classes.h"

#include "core/base/utf8.h"
#include "core/bitstream/char_streams.h"
#include "lz4grep/twist.h"

bool char_codes_beyond_ascii(const regex *pattern, const char_alphabet *codes) {
    const char_run *last = &codes->runs[codes->run_count - 1];
    return pattern->unicode && (last->first > 0x80 || last->code != codes->other_code);
}

static bool is_forced(const char *algorithm, const char *way) {
    return algorithm && strstr(algorithm, way);
}

// NonFinal is either one more code among the multiplexed ones, or a stream of its own. The narrower twist
// wins, and the own stream on a tie, because it then needs no decoding.
uint32_t char_code_streams(const char_alphabet *codes, const char *algorithm) {
    const uint32_t as_code = codes->streams + (codes->code_count == 1U << codes->streams);
    const uint32_t as_stream = codes->streams + 1;
    const bool is_narrower = narrowest_twist(as_code) < narrowest_twist(as_stream);
    return is_forced(algorithm, NONFINAL_CODE) || (is_narrower && !is_forced(algorithm, NONFINAL_STREAM))
               ? as_code
               : as_stream;
}

// The classes were worked out in compressed space, and each is a set of codes.
static void streams_from_codes(class_graph *graph, char_set set, char_streams *found) {
    const char_classes *self = (const char_classes *)graph->alphabet;
    const char_alphabet *codes = self->codes;
    byte_set members = {0};
    for (const char_run *run = codes->runs; run < END_OF(codes->runs, codes->run_count); run++) {
        if (char_set_has(set, run->first)) {
            byte_set_add(&members, run->code);
        }
    }
    const uint32_t shortest = set.count ? utf8_length(set.ranges->first) : 1;
    const uint32_t longest = set.count ? utf8_length(set.ranges[set.count - 1].last) : 1;
    const byte_set nonfinal = byte_set_range(self->nonfinal, self->nonfinal);
    char_streams streams = {.length = shortest == longest ? longest : 0,
                            .final = class_of_symbols(graph, &members),
                            .nonfinal = longest > 1 ? class_of_symbols(graph, &nonfinal) : CLASS_NONE,
                            .anchor_offset = longest - 1};
    class_id covered = streams.anchor = streams.final;
    for (uint32_t length = 1; length < longest; length++) {
        covered = class_or(graph, class_and_ahead(graph, streams.nonfinal, covered, 1), streams.final);
    }
    streams.first = class_select(graph, class_behind(graph, streams.nonfinal), CLASS_NONE, covered);
    *found = streams;
}

// The NonFinal symbol has every bit set. Where the width has a bit to spare, no code has that top bit, so
// the formula for NonFinal comes out as that one plane. NONFINAL_CODE leaves the spare bit unused.
char_classes char_classes_new(const char_alphabet *codes, uint32_t width, const search_setting *options) {
    const uint32_t nonfinal =
        is_forced(options->route.algorithm, NONFINAL_CODE) ? codes->code_count : (1U << width) - 1;
    char_classes self = {twisted_alphabet(codes->code_count, width, options), codes, (uint8_t)nonfinal};
    self.alphabet.streams_of_set = streams_from_codes;
    byte_set_add(&self.alphabet.used, self.nonfinal);
    for (uint32_t byte = 0; byte < 256; byte++) {
        self.alphabet.symbol_of[byte] =
            (uint8_t)(byte < 0x80 ? char_run_of(codes, byte)->code : codes->other_code);
    }
    return self;
}
