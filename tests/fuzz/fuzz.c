#include "tests/fuzz/fuzz.h"

#include <string.h>
#include <xxhash.h>

#include "core/base/bitmap.h"
#include "core/match/matchers.h"
#include "core/regex/queries.h"
#include "search/engines.h"

// replay.c has its own.
__attribute__((weak)) bool tries_every_route(void) {
    return false;
}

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

// A search, or why the pattern could not be compiled.
typedef struct {
    search *searcher;
    error_kind failure;
    search_options options;
} compiled_search;

static compiled_search compile(regex_source pattern, const search_options *options) {
    cz_error error = {0};
    search *searcher = search_new(&pattern, 1, options, &error);
    REQUIRE(searcher || (error.kind != ERROR_NONE && *error.message));
    return (compiled_search){searcher, searcher ? ERROR_NONE : error.kind, *options};
}

static answer ask(const compiled_search *compiled, const char *path, bool prints) {
    answer given = {.failure = compiled->failure};
    const line_sink sink = {.context = &given.printed, .opening = ignore_opening, .lines = digest_lines};
    search_result result = {0};
    cz_error error;
    if (compiled->searcher &&
        !search_file(compiled->searcher, path, prints ? &sink : NULL, &result, &error)) {
        REQUIRE(error.kind != ERROR_NONE && *error.message);
        given.failure = error.kind;
    }
    given.counted = result.selected;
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

enum { MOST_ROUTES = 24 };

// The first is the reference: the scalar `decompress` or `plain`.
typedef struct {
    search_options items[MOST_ROUTES];
    bool prints[MOST_ROUTES];
    uint32_t count;
} route_list;

static route_list list_routes(format_kind format, const regex_options *options, uint32_t choice) {
    random_source source = {choice};
    // Some engines cannot verify a content checksum, and some cannot convert.
    const search_options common = {.regex = *options,
                                   .invert = random_percent(&source, 25),
                                   .reading.no_verify = true,
                                   .reading.encoding = "none"};
    route_list routes = {.items = {common}, .count = 1};
    routes.items[0].route.engine = format == FORMAT_PLAIN ? "plain" : "decompress";
    routes.items[0].isa = ISA_SCALAR;
    routes.items[0].threads = 1;
    for (size_t index = 0; engine_at(index); index++) {
        const search_engine *engine = engine_at(index);
        if (!(engine->formats >> format & 1) || strcmp(engine->name, "pipe") == 0) {
            continue;
        }
        for (uint32_t twist = engine->has_codes ? 1 : 8; twist <= 8; twist *= 2) {
            search_options own = common;
            own.route.engine = engine->has_matchers && random_percent(&source, 20) ? NULL : engine->name;
            own.route.code_width = engine->has_codes ? twist : 0;
            own.route.algorithm = pick_algorithm(&source, engine);
            own.route.matcher =
                engine->has_matchers && format == FORMAT_PLAIN
                    ? text_matcher_name(RANDOM_ITEM(&source, ((uint32_t[]){0, 0, 0, 0, 2, 2, 2, 1})))
                    : NULL;
            own.isa = random_between(&source, ISA_SCALAR, isa_widest());
            own.threads = random_percent(&source, 5) ? 2 : 1;
            REQUIRE(routes.count < MOST_ROUTES);
            routes.prints[routes.count] = random_percent(&source, 50);
            routes.items[routes.count++] = own;
        }
    }
    return routes;
}

static void require_answer(const compiled_search *compiled, const char *path, bool prints, answer wanted) {
    const answer given = ask(compiled, path, prints);
    const search_options *options = &compiled->options;
    if (given.failure != ERROR_UNSUPPORTED && wanted.failure != ERROR_UNSUPPORTED &&
        (given.failure != wanted.failure ||
         (!given.failure &&
          (given.counted != wanted.counted || (prints && given.printed != wanted.printed))))) {
        fprintf(stderr,
                "engine %s, matcher %s, algorithm %s, twist %u, %s, prints %d, inverts %d: failure %d and "
                "%llu lines against %d and %llu\n",
                options->route.engine ? options->route.engine : "auto",
                options->route.matcher ? options->route.matcher : "-",
                options->route.algorithm ? options->route.algorithm : "-", options->route.code_width,
                isa_name(options->isa), prints, options->invert, given.failure,
                (unsigned long long)given.counted, wanted.failure, (unsigned long long)wanted.counted);
        finding("the engines agree", __FILE__, __LINE__);
    }
}

static memory_file store(const buffer *file, format_kind format) {
    memory_file stored = memory_file_new(file->bytes, file->length);
    if (format == FORMAT_REPAIR) {
        memory_file_name(&stored, ".rp");
    }
    return stored;
}

uint64_t require_agreement(const buffer *file, format_kind format, regex_source pattern,
                           const regex_options *options, uint32_t choice) {
    const route_list routes = list_routes(format, options, choice);
    memory_file stored = store(file, format);
    const compiled_search reference = compile(pattern, routes.items);
    const answer wanted = ask(&reference, stored.path, true);
    search_free(reference.searcher);
    for (uint32_t index = 1; index < routes.count; index++) {
        if (tries_every_route() || index == 1 + choice / 8 % (routes.count - 1)) {
            const compiled_search other = compile(pattern, &routes.items[index]);
            require_answer(&other, stored.path, routes.prints[index], wanted);
            search_free(other.searcher);
        }
    }
    memory_file_free(&stored);
    return wanted.failure ? 0 : (wanted.printed + wanted.counted) | 1;
}

void require_agreement_on_file(const buffer *file, format_kind format, uint8_t choice) {
    // They need 1, 2, 3 and 5 streams, and so reach every width.
    static const char *const patterns[] = {
        "", "e", "^$", "needle", "[a-e]+ \xC3\xA9|\xE6\x97\xA5$", "t.t", "abcdefghijklmnopq", "ne\nline 1"};
    const char *written = patterns[choice % COUNT_OF(patterns)];
    const regex_source pattern = {written, strlen(written)};
    if (tries_every_route()) {
        require_agreement(file, format, pattern, &(regex_options){0}, choice);
    }
    // Compiling would take most of an execution, so each choice keeps its two searches.
    static struct {
        compiled_search reference, other;
        bool prints;
    } kept[FORMAT_END][256];
    __auto_type pair = &kept[format][choice];
    if (!pair->reference.searcher) {
        const route_list routes = list_routes(format, &(regex_options){0}, choice);
        REQUIRE(routes.count > 1);
        const uint32_t index = 1 + choice / 8 % (routes.count - 1);
        pair->reference = compile(pattern, routes.items);
        pair->other = compile(pattern, &routes.items[index]);
        pair->prints = routes.prints[index];
    }
    memory_file stored = store(file, format);
    require_answer(&pair->other, stored.path, pair->prints, ask(&pair->reference, stored.path, true));
    memory_file_free(&stored);
}
