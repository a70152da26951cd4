#include "tests/fuzz/fuzz.h"

#include <string.h>
#include <xxhash.h>

#include "core/base/bitmap.h"
#include "core/match/matchers.h"
#include "core/regex/queries.h"
#include "search/engines.h"

void finding(const char *condition, const char *file, int line) {
    fprintf(stderr, "%s:%d: not true: %s\n", file, line, condition);
    abort();
}

uint8_t take_byte(fuzz_input *from) {
    if (!from->length) {
        return 0;
    }
    from->length--;
    return *from->bytes++;
}

fuzz_input take_until(fuzz_input *from, uint8_t end) {
    fuzz_input part = {from->bytes, 0};
    while (from->length && take_byte(from) != end) {
        part.length++;
    }
    return part;
}

regex_options regex_options_from(uint8_t bits) {
    return (regex_options){.syntax = bits & 3,
                           .ignore_case = bits & 4,
                           .whole_word = bits & 8,
                           .whole_line = bits & 16,
                           .bytes = bits & 32,
                           .raw_lines = bits & 64};
}

bool pattern_is_small(regex_source pattern, const regex_options *options, uint64_t most) {
    cz_error error;
    regex *parsed = regex_new(&pattern, 1, options, &error);
    REQUIRE(parsed || (error.kind == ERROR_USAGE && *error.message));
    const bool small = parsed && regex_expanded_size(parsed->root) <= most;
    regex_free(parsed);
    return small;
}

static void ignore_opening(void *context, const uint8_t *text, size_t length) {
    (void)context, (void)text, (void)length;
}

static sink_status digest_lines(void *context, const line_batch *batch, cz_error *error) {
    (void)error;
    uint64_t *digest = context, number = batch->lines_before;
    for (size_t begin = batch->begin; begin < batch->end; number++) {
        const size_t last = batch->marks ? bitmap_next(batch->line_ends, begin, batch->end) : batch->end - 1;
        if (batch->marks ? bitmap_has(batch->marks, last) : !batch->unselected) {
            const uint64_t offset = batch->offset + begin - batch->begin;
            *digest = XXH64(batch->text + begin, last + 1 - begin, *digest * 31 + number * 1000003 + offset);
        }
        begin = last + 1;
    }
    return SINK_MORE;
}

typedef struct {
    error_kind failure;
    uint64_t counted, printed;
} answer;

static answer ask(const char *path, regex_source pattern, const search_options *options, bool prints) {
    answer given = {0};
    const line_sink sink = {.context = &given.printed, .opening = ignore_opening, .lines = digest_lines};
    search_result result = {0};
    cz_error error;
    search *searcher = search_new(&pattern, 1, options, &error);
    if (!searcher || !search_file(searcher, path, prints ? &sink : NULL, &result, &error)) {
        REQUIRE(error.kind != ERROR_NONE && *error.message);
        given.failure = error.kind;
    }
    given.counted = result.selected;
    search_free(searcher);
    return given;
}

static const char *pick_algorithm(random_source *source, const search_engine *engine) {
    uint32_t count = 0;
    while (engine->algorithms && engine->algorithms[count]) {
        count++;
    }
    const char *name = count ? engine->algorithms[random_below(source, count + 1)] : NULL;
    // liblz4 accepts an offset of 0. The LZ4 target compares with it directly. Few files are aligned.
    return algorithm_is(name, "liblz4") || algorithm_is(name, "trust-alignment") ? NULL : name;
}

static void try_route(random_source *source, const char *path, regex_source pattern, search_options options,
                      answer wanted) {
    const bool prints = random_percent(source, 50);
    options.isa = random_between(source, ISA_SCALAR, isa_widest());
    options.threads = random_percent(source, 5) ? 2 : 1;
    const answer given = ask(path, pattern, &options, prints);
    if (given.failure != ERROR_UNSUPPORTED &&
        (given.failure != wanted.failure ||
         (!given.failure &&
          (given.counted != wanted.counted || (prints && given.printed != wanted.printed))))) {
        fprintf(stderr,
                "engine %s, matcher %s, algorithm %s, twist %u, %s, prints %d, inverts %d: failure %d and "
                "%llu lines against %d and %llu\n",
                options.engine ? options.engine : "auto", options.matcher ? options.matcher : "-",
                options.algorithm ? options.algorithm : "-", options.code_width, isa_name(options.isa),
                prints, options.invert, given.failure, (unsigned long long)given.counted, wanted.failure,
                (unsigned long long)wanted.counted);
        finding("the engines agree", __FILE__, __LINE__);
    }
}

uint64_t require_agreement(const buffer *file, format_kind format, regex_source pattern,
                           const regex_options *options, uint32_t choice) {
    random_source source = {choice};
    memory_file stored = memory_file_new(file->bytes, file->length);
    if (format == FORMAT_REPAIR) {
        memory_file_name(&stored, ".rp");
    }
    // Some engines cannot verify a content checksum, and some cannot convert.
    const search_options common = {
        .regex = *options, .invert = random_percent(&source, 25), .no_verify = true, .encoding = "none"};
    search_options first = common;
    first.engine = format == FORMAT_PLAIN ? "plain" : "decompress";
    first.isa = ISA_SCALAR;
    first.threads = 1;
    const answer wanted = ask(stored.path, pattern, &first, true);
    for (size_t index = 0; wanted.failure != ERROR_UNSUPPORTED && engine_at(index); index++) {
        const search_engine *engine = engine_at(index);
        if (!(engine->formats >> format & 1) || strcmp(engine->name, "pipe") == 0) {
            continue;
        }
        for (uint32_t twist = engine->has_codes ? 1 : 8; twist <= 8; twist *= 2) {
            search_options own = common;
            own.engine = engine->has_matchers && random_percent(&source, 20) ? NULL : engine->name;
            own.code_width = engine->has_codes ? twist : 0;
            own.algorithm = pick_algorithm(&source, engine);
            own.matcher =
                engine->has_matchers && format == FORMAT_PLAIN
                    ? text_matcher_name(RANDOM_ITEM(&source, ((uint32_t[]){0, 0, 0, 0, 2, 2, 2, 1})))
                    : NULL;
            try_route(&source, stored.path, pattern, own, wanted);
        }
    }
    memory_file_free(&stored);
    return wanted.failure ? 0 : (wanted.printed + wanted.counted) | 1;
}

void require_agreement_on_file(const buffer *file, format_kind format, uint8_t choice) {
    // They need 1, 2, 3 and 5 streams, and so reach every width.
    static const char *const patterns[] = {
        "", "e", "^$", "needle", "[a-e]+ \xC3\xA9|\xE6\x97\xA5$", "t.t", "abcdefghijklmnopq", "ne\nline 1"};
    const char *pattern = patterns[choice % COUNT_OF(patterns)];
    require_agreement(file, format, (regex_source){pattern, strlen(pattern)}, &(regex_options){0}, choice);
}
