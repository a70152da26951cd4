#include "lzgrep/engine.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/format/archive/in_a_row.h"
#include "core/pipeline/text_search.h"
#include "lzgrep/direct.h"
#include "lzgrep/string_matcher.h"

// The name, the format, and the string matcher or else the direct method. A matcher reads decoded text,
// unless it is UNBUFFERED. GUNZIP takes a decoder that works as the paper's did.
enum { UNBUFFERED = BM_BLOCK_SET + 1, GUNZIP };
#define ALGORITHMS(ROW)                                                                                      \
    ROW("bm-simple", FORMAT_LZW, NULL, BM_SIMPLE)                                                            \
    ROW("bm-multichar", FORMAT_LZW, NULL, BM_MULTICHAR)                                                      \
    ROW("bm-blocks", FORMAT_LZW, NULL, BM_BLOCKS)                                                            \
    ROW("dw-bm", FORMAT_LZW, &horspool, 0)                                                                   \
    ROW("dw-bom", FORMAT_LZW, &backward_oracle, 0)                                                           \
    ROW("dw-kmp", FORMAT_LZW, &aho_corasick, 0)                                                              \
    ROW("dw-wm", FORMAT_LZW, &wu_manber, 0)                                                                  \
    ROW("dw-sbom", FORMAT_LZW, &backward_oracle, 0)                                                          \
    ROW("dw-ac", FORMAT_LZW, &aho_corasick, 0)                                                               \
    ROW("dw-kmp-unbuffered", FORMAT_LZW, &aho_corasick, UNBUFFERED)                                          \
    ROW("dw-ac-unbuffered", FORMAT_LZW, &aho_corasick, UNBUFFERED)                                           \
    ROW("d77-bm", FORMAT_GZIP, &horspool, 0)                                                                 \
    ROW("d77-bom", FORMAT_GZIP, &backward_oracle, 0)                                                         \
    ROW("d77-wm", FORMAT_GZIP, &wu_manber, 0)                                                                \
    ROW("d77-sbom", FORMAT_GZIP, &backward_oracle, 0)                                                        \
    ROW("dw-bm-gunzip", FORMAT_LZW, &horspool, GUNZIP)                                                       \
    ROW("dw-bom-gunzip", FORMAT_LZW, &backward_oracle, GUNZIP)                                               \
    ROW("dw-wm-gunzip", FORMAT_LZW, &wu_manber, GUNZIP)                                                      \
    ROW("dw-sbom-gunzip", FORMAT_LZW, &backward_oracle, GUNZIP)                                              \
    ROW("d77-bm-gunzip", FORMAT_GZIP, &horspool, GUNZIP)                                                     \
    ROW("d77-bom-gunzip", FORMAT_GZIP, &backward_oracle, GUNZIP)                                             \
    ROW("d77-wm-gunzip", FORMAT_GZIP, &wu_manber, GUNZIP)                                                    \
    ROW("d77-sbom-gunzip", FORMAT_GZIP, &backward_oracle, GUNZIP)
#define AS_ROW(name, format, matcher, method) {name, matcher, format, method},
#define AS_NAME(name, format, matcher, method) name,

static const struct algorithm {
    const char *name;
    const string_algorithm *matcher;
    format_kind format;
    uint32_t method;
} algorithms[] = {ALGORITHMS(AS_ROW)};

typedef struct {
    const search_setting *options;
    search_strings strings;
} lzgrep;

static void free_prepared(void *prepared) {
    strings_release(&((lzgrep *)prepared)->strings);
    free(prepared);
}

static void *prepare(const regex *pattern, const search_setting *options, cz_error *error) {
    lzgrep *self = memory_new(1, sizeof *self);
    self->options = options;
    if (!strings_init(&self->strings, pattern, options->regex.ignore_case, error)) {
        free_prepared(self);
        return NULL;
    }
    return self;
}

// The defaults of the paper's tool.
static const char *default_algorithm(format_kind format, size_t strings) {
    if (format == FORMAT_LZW) {
        return strings <= 10 ? "bm-simple" : strings <= 100 ? "dw-wm" : "dw-sbom";
    }
    return strings == 1 ? "d77-bom" : strings <= 100 ? "d77-wm" : "d77-sbom";
}

static bool run(void *prepared, const search_job *job, search_result *result, cz_error *error) {
    const lzgrep *self = prepared;
    const search_setting *options = self->options;
    const format_kind format = outer_format(&job->text->about);
    input *from = job->text->from;
    const line_sink *sink = job->sink;
    const char *name = options->route.algorithm ? options->route.algorithm
                                                : default_algorithm(format, self->strings.written);
    const struct algorithm *chosen = algorithms;
    while (strcmp(chosen->name, name) != 0) {
        chosen++;
    }
    result->algorithm = chosen->name;
    if (chosen->format != format) {
        return error_set(error, ERROR_UNSUPPORTED, "algorithm %s reads %s files", name,
                         format_name(chosen->format));
    }
    if (!chosen->matcher) {
        return direct_search(chosen->method, NULL, &self->strings, from, options, sink, result, error);
    }
    if (chosen->method == UNBUFFERED) {
        automaton *forward = string_tables_new(chosen->matcher, &self->strings, error);
        const bool done =
            forward && direct_search(BM_SIMPLE, forward, &self->strings, from, options, sink, result, error);
        free(forward);
        return done;
    }
    line_matcher *matcher =
        string_matcher_new(chosen->matcher, &self->strings, options->invert, options->isa, error);
    const decoder_choice decoder = chosen->method == GUNZIP
                                       ? (format == FORMAT_LZW ? DECODER_CLASSIC : DECODER_LIBRARY)
                                       : options->opening.source.decoder;
    const bool done = matcher && text_open_inside(job->text, decoder, error) &&
                      pipeline_run_on_text(job, matcher, options, result, error);
    matcher_free(matcher);
    return done;
}

static void explain(const search_result *result, char *line, size_t size) {
    const uint64_t inspected = result_counter(result, "inspected");
    if (inspected) {
        snprintf(line, size, "characters inspected %" PRIu64 " of %" PRIu64, inspected, result->text_length);
    }
}

const search_engine lzgrep_engine = {
    .name = "lzgrep",
    .formats = 1U << FORMAT_LZW | 1U << FORMAT_GZIP,
    .algorithms = (const char *const[]){ALGORITHMS(AS_NAME) NULL},
    .reads_stored = true,
    .prepare = prepare,
    .run = run,
    .free = free_prepared,
    .explain = explain,
};
