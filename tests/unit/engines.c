// Every row of the engine table against the oracle, on random patterns, texts and containers.
// CZGREP_SCALE sets the number of cases, in percent.
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/match/matchers.h"
#include "search/engines.h"
#include "tests/support/checked_search.h"
#include "tests/support/containers.h"
#include "tests/support/foreign_containers.h"

enum { MOST_ENGINES = 16 };

typedef struct {
    random_source source;
    uint32_t agreed[MOST_ENGINES + 1], by_isa[ISA_END], by_twist[9]; // the last engine is auto
    uint32_t with_lines;
    uint32_t by_rung[MOST_ENGINES + 1][2][CLASSES_LOGIC + 1];
} trial;

static search_options random_options(random_source *source, const search_engine *engine) {
    search_options options = {.route.engine = engine ? engine->name : NULL,
                              .isa = random_between(source, ISA_SCALAR, isa_widest()),
                              .threads = random_between(source, 1, 4),
                              .invert = random_percent(source, 20),
                              .reading.no_verify = random_percent(source, 30)};
    if (engine && engine->has_matchers) {
        // The libraries take far longer to compile a pattern.
        uint32_t last = 0;
        while (text_matcher_name(last + 1)) {
            last++;
        }
        options.route.matcher =
            text_matcher_name(random_percent(source, 80) ? 0 : random_between(source, 1, last));
    }
    if (engine && engine->has_codes) {
        options.route.code_width = RANDOM_ITEM(source, ((uint32_t[]){0, 0, 0, 2, 4, 8}));
    }
    if (engine && engine->algorithms) {
        uint32_t count = 0;
        while (engine->algorithms[count]) {
            count++;
        }
        options.route.algorithm = engine->algorithms[random_below(source, count + 1)];
    }
    // It is right only on aligned files, so utf8_lz4.c tests it.
    if (algorithm_is(options.route.algorithm, "trust-alignment")) {
        options.route.algorithm = NULL;
    }
    return options;
}

// lz4 1.10 cannot read a legacy frame after an ordinary one, so neither can engine pipe.
static bool is_beyond_lz4(const buffer *stored) {
    if (stored->length < 2 || !memmem(stored->bytes + 1, stored->length - 1, "\x02\x21\x4C\x18", 4)) {
        return false;
    }
    buffer out = {0}, messages = {0};
    const int status =
        run_program((const char *[]){"lz4", "-t", NULL}, stored->bytes, stored->length, &out, &messages);
    buffer_free(&out);
    buffer_free(&messages);
    return status != 0;
}

static void try_file(trial *self, const search_case *sample, format_kind format, const buffer *stored,
                     const char *path) {
    for (size_t index = 0; index <= MOST_ENGINES; index++) {
        const search_engine *engine = engine_at(index);
        const bool starts_process = engine && strcmp(engine->name, "pipe") == 0;
        if (engine ? !(engine->formats >> format & 1) : index < MOST_ENGINES) {
            continue;
        }
        if (starts_process &&
            (!random_percent(&self->source, 10) || (format == FORMAT_LZ4 && is_beyond_lz4(stored)))) {
            continue;
        }
        search_options options = random_options(&self->source, engine);
        // With a Unicode class, the paper's algorithm takes seconds on a long text.
        if (engine && strcmp(engine->name, "slp") == 0 && sample->text.length > 2000 &&
            !random_percent(&self->source, sample->text.length > 100000 ? 0 : 10)) {
            options.route.algorithm = "dfa";
        }
        search_result result;
        const search_verdict verdict = checked_search(sample, path, options, &result);
        assert_int_not_equal(verdict, SEARCH_DIFFERS);
        assert_true(engine || verdict == SEARCH_AGREES);
        if (verdict == SEARCH_AGREES) {
            const rung conditions = rung_of(options.route.algorithm);
            self->agreed[index]++;
            self->by_rung[index][conditions.copy64][conditions.classes]++;
            self->by_isa[result.isa]++;
            self->by_twist[result_counter(&result, "twist")]++;
        }
    }
}

static void try_cases(uint32_t cases, uint32_t shortest, uint32_t longest, uint32_t atoms) {
    const char *scale = getenv("CZGREP_SCALE");
    cases = 1 + (uint32_t)(cases * (scale ? strtoull(scale, NULL, 10) : 100) / 100);
    trial self = {.source = random_start()};
    for (uint32_t done = 0; done < cases; done++) {
        random_pattern *pattern = random_pattern_new(&self.source, random_between(&self.source, 1, atoms));
        const size_t length = random_between(&self.source, shortest, longest);
        search_case sample = {
            pattern, random_text_new(&self.source, pattern, length, random_percent(&self.source, 40))};
        sample.expected = oracle_search(pattern, sample.text.bytes, length);
        self.with_lines += sample.expected.selected_count > 0;
        for (format_kind format = 0; format < FORMAT_END; format++) {
            buffer stored;
            // These take a process to write, and only the shared text path reads them.
            const bool by_library = format >= FORMAT_GZIP && format <= FORMAT_BZIP2;
            if ((format > FORMAT_LZ1 ? random_percent(&self.source, 2)
                                     : !by_library || random_percent(&self.source, 10)) &&
                container_new(&self.source, format, sample.text.bytes, length, &stored)) {
                memory_file file = memory_file_new(stored.bytes, stored.length);
                if (needed_suffix(format)) {
                    memory_file_name(&file, needed_suffix(format));
                }
                try_file(&self, &sample, format, &stored, file.path);
                memory_file_free(&file);
                buffer_free(&stored);
            }
        }
        free(sample.expected.lines);
        free(sample.text.bytes);
        random_pattern_free(pattern);
    }
    // A route that always refused would agree with anything.
    if (cases >= 200) {
        for (size_t index = 0; engine_at(index); index++) {
            assert_true(self.agreed[index] >= cases / 50);
            for (const char *const *name = engine_at(index)->algorithms; cases >= 1000 && name && *name;
                 name++) {
                assert_true(self.by_rung[index][rung_of(*name).copy64][rung_of(*name).classes] > 0);
            }
        }
        for (cpu_isa isa = ISA_SCALAR; isa <= isa_widest(); isa++) {
            assert_true(self.by_isa[isa] > 0);
        }
        assert_true(self.by_twist[1] && self.by_twist[2] && self.by_twist[4] && self.by_twist[8]);
        assert_true(longest < 100 || self.with_lines > cases / 3);
    }
}

static void empty_and_tiny_texts(void **state) {
    (void)state;
    try_cases(500, 0, 6, 3);
}

static void texts_across_vectors(void **state) {
    (void)state;
    try_cases(1500, 50, 1500, 8);
}

static void texts_across_strips_and_blocks(void **state) {
    (void)state;
    try_cases(500, 7900, 40000, 8);
}

static void texts_across_chunks(void **state) {
    (void)state;
    try_cases(24, 260000, 600000, 4);
}

static void lines_longer_than_a_block(void **state) {
    (void)state;
    try_cases(3, 4000000, 5000000, 2);
}

// Answers cannot show which decoder ran, and a quicker one would make the thesis's baseline unfair.
static void the_thesis_baseline_decodes_by_the_plain_loop(void **state) {
    (void)state;
    assert_int_equal(decoder_for("thesis"), DECODER_CLASSIC);
    assert_int_equal(decoder_for("look-up"), DECODER_SERIAL);
}

int main(void) {
    for (cpu_isa isa = ISA_SCALAR; isa < ISA_END; isa++) {
        if (!isa_available(isa)) {
            printf("This CPU has no %s; the emulated build tests those kernels.\n", isa_name(isa));
        }
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(empty_and_tiny_texts),
        cmocka_unit_test(texts_across_vectors),
        cmocka_unit_test(texts_across_strips_and_blocks),
        cmocka_unit_test(texts_across_chunks),
        cmocka_unit_test(lines_longer_than_a_block),
        cmocka_unit_test(the_thesis_baseline_decodes_by_the_plain_loop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
