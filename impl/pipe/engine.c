#include "pipe/engine.h"

#include "core/pipeline/text_search.h"
#include "pipe/child.h"

static const struct {
    const char *program;
    const char *skip_checksums; // NULL where the program has no such option
} decompressors[FORMAT_END] = {
    [FORMAT_LZ4] = {"lz4", "--no-crc"},     [FORMAT_GZIP] = {"gzip", NULL},
    [FORMAT_ZSTD] = {"zstd", "--no-check"}, [FORMAT_XZ] = {"xz", "--ignore-check"},
    [FORMAT_BZIP2] = {"bzip2", NULL},       [FORMAT_LZW] = {"gzip", NULL},
};

static bool run(void *prepared, input *from, format_kind format, const line_sink *sink, search_result *result,
                cz_error *error) {
    const char *arguments[7] = {decompressors[format].program, "-dc"};
    size_t count = 2;
    if (format == FORMAT_ZSTD) {
        arguments[count++] = "--long=31";
    }
    const search_options *options = text_search_options(prepared);
    if (options->dictionary_path && (format == FORMAT_LZ4 || format == FORMAT_ZSTD)) {
        arguments[count++] = "-D";
        arguments[count++] = options->dictionary_path;
    }
    if (options->no_verify) {
        arguments[count] = decompressors[format].skip_checksums;
    }
    child decompressor;
    if (!child_start(&decompressor, arguments, from, error)) {
        return false;
    }
    const bool searched = text_search_run(prepared, &decompressor.output, FORMAT_PLAIN, sink, result, error);
    return child_finish(&decompressor, !searched || result->stopped_early, error) && searched;
}

const search_engine pipe_engine = {
    .name = "pipe",
    .formats = 1U << FORMAT_LZ4 | 1U << FORMAT_GZIP | 1U << FORMAT_ZSTD | 1U << FORMAT_XZ |
               1U << FORMAT_BZIP2 | 1U << FORMAT_LZW,
    .algorithms = (const char *const[]){CLASS_RUNGS, NULL},
    .has_matchers = true,
    .prepare = text_search_prepare,
    .run = run,
    .free = text_search_free,
};
