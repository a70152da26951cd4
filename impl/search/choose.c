#include "search/choose.h"

#include "core/format/lz4_survey.h"
#include "core/match/class_search.h"
#include "decompress/engine.h"
#include "pipe/engine.h"
#include "search/engines.h"
#include "utf8grep/engine.h"

// Milliseconds for each MB of text, as table `cost-model` of suite thesis-unicode fits them.
typedef struct {
    double base, per_ratio, per_work;
} cost_model;

static const cost_model decompress_cost = {0.10, 0.90, 0.0020}, utf8grep_cost = {0.12, 1.35, 0.0012};

// Below this ratio no text compresses in practice, and below this size a second compilation outweighs any
// gain.
#define LEAST_RATIO 0.05
enum { SMALLEST_SURVEYED_FILE = 1 << 20, FASTEST_TWIST = 8 };

static double cost_of(const cost_model *model, double ratio, double work) {
    return model->base + model->per_ratio * ratio + model->per_work * work;
}

static const route *because(const route *chosen, const char *reason, search_result *result) {
    snprintf(result->reason, sizeof result->reason, "%s", reason);
    return chosen;
}

// Class streams pay off only where they spare the matcher heavy Unicode classes.
static const route *choose_for_lz4(route_cache *routes, const route *decompress, const input *from,
                                   search_result *result) {
    const double text_work = decompress->engine->work(decompress->prepared);
    if (cost_of(&decompress_cost, LEAST_RATIO, text_work) <= cost_of(&utf8grep_cost, LEAST_RATIO, 0)) {
        return because(decompress, "the pattern is light, so decoding to text costs least", result);
    }
    if (from->size < SMALLEST_SURVEYED_FILE) {
        return because(decompress, "the input is small or is a pipe, so it is not surveyed", result);
    }
    search_options options = decompress->options;
    options.twist = FASTEST_TWIST;
    cz_error unused;
    const route *utf8grep = route_prepare(routes, &utf8grep_engine, &options, &unused);
    lz4_survey survey;
    if (!utf8grep || !lz4_survey_file(from, class_search_decoder(utf8grep->prepared), &survey) ||
        !survey.aligned) {
        return because(decompress, "utf8grep needs a pattern that it can serve and blocks cut at characters",
                       result);
    }
    if (survey.has_content_checksum && !options.no_verify) {
        return because(decompress, "the content checksum needs the text", result);
    }
    const double on_text = cost_of(&decompress_cost, survey.ratio, text_work);
    const double on_classes =
        cost_of(&utf8grep_cost, survey.ratio, utf8grep->engine->work(utf8grep->prepared));
    snprintf(result->reason, sizeof result->reason,
             "the cost model gives %.2f ms/MB for decompress and %.2f for utf8grep", on_text, on_classes);
    return on_classes < on_text ? utf8grep : decompress;
}

const route *choose_route(route_cache *routes, const search_options *options, const input *from,
                          format_kind format, bool prints, search_result *result, cz_error *error) {
    const search_engine *engine = options->engine ? engine_named(options->engine) : NULL;
    if (engine) {
        // An empty file is empty in every format.
        if (!engine_fits(engine, format, options) && !(from->ended && from->peek_end == 0)) {
            error_set(error, ERROR_UNSUPPORTED, "engine %s does not read %s files", engine->name,
                      format_name(format));
            return NULL;
        }
        return because(route_prepare(routes, engine, options, error), "named by --engine", result);
    }
    if (!format_has_reader(format) && engine_fits(&pipe_engine, format, options)) {
        return because(route_prepare(routes, &pipe_engine, options, error),
                       "only the system's decompressor reads this format", result);
    }
    for (size_t index = 0; (engine = engine_at(index)) && !engine_fits(engine, format, options); index++) {
    }
    if (!engine) {
        error_set(error, ERROR_UNSUPPORTED, "no engine reads %s files with these options",
                  format_name(format));
        return NULL;
    }
    const route *first = route_prepare(routes, engine, options, error);
    if (first && format == FORMAT_LZ4 && engine == &decompress_engine && !options->matcher &&
        !options->algorithm) {
        return prints ? because(first, "printing needs the text", result)
                      : choose_for_lz4(routes, first, from, result);
    }
    return because(first, "the fastest engine for this format and these options", result);
}
