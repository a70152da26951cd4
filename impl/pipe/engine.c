#include "pipe/engine.h"

#include "core/format/archive/in_a_row.h"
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

static bool run(void *prepared, const search_job *job, search_result *result, cz_error *error) {
    const format_kind format = outer_format(&job->text->about);
    const char *arguments[7] = {decompressors[format].program, "-dc"};
    size_t count = 2;
    if (format == FORMAT_ZSTD) {
        arguments[count++] = "--long=31";
    }
    const search_setting *options = text_search_options(prepared);
    if (options->dictionary_path && (format == FORMAT_LZ4 || format == FORMAT_ZSTD)) {
        arguments[count++] = "-D";
        arguments[count++] = options->dictionary_path;
    }
    if (!options->opening.source.verify) {
        arguments[count] = decompressors[format].skip_checksums;
    }
    child decompressor;
    if (!child_start(&decompressor, arguments, job->text->from, error)) {
        return false;
    }
    opened_text text;
    const bool searched =
        text_identify(&text, &decompressor.output, (input_origin){.is_decoded = true}, &options->opening,
                      error) &&
        text_open_inside(&text, options->opening.source.decoder, error) &&
        text_search_run(prepared, &(search_job){.text = &text, .sink = job->sink}, result, error);
    text_close(&text);
    return child_finish(&decompressor, !searched || result->stopped_early, error) && searched;
}

const search_engine pipe_engine = {
    .name = "pipe",
    .formats = 1U << FORMAT_LZ4 | 1U << FORMAT_GZIP | 1U << FORMAT_ZSTD | 1U << FORMAT_XZ |
               1U << FORMAT_BZIP2 | 1U << FORMAT_LZW,
    .algorithms = (const char *const[]){CLASS_RUNGS, NULL},
    .has_text = true,
    .has_matchers = true,
    .reads_stored = true,
    .prepare = text_search_prepare,
    .run = run,
    .free = text_search_free,
};
