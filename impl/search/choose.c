#include "search/choose.h"

#include <string.h>

#include "core/format/lzw/parts.h"
#include "core/pipeline/text_search.h"
#include "core/regex/queries.h"
#include "decompress/engine.h"
#include "lz4grep/class_search.h"
#include "search/engines.h"
#include "search/lz4_survey.h"
#include "slp/engine.h"
#include "utf8grep/char_classes.h"
#include "utf8grep/engine.h"

// Milliseconds for each MB of text. docs/auto.md says how they were fitted.
typedef struct {
    double base, per_ratio, per_work;
} cost_model;

static const cost_model decompress_cost = {0.179, 1.64, 0.00473}, utf8grep_cost = {0.123, 2.58, 0.00647};

// Below this size, a survey and a second compilation cost more than they can save.
enum { SMALLEST_SURVEYED_FILE = 1 << 20, FASTEST_TWIST = 8 };
enum { MOST_GRAMMAR_STATES = 512, MOST_LZW_GRAMMAR_POSITIONS = 64 };

static double cost_of(const cost_model *model, double ratio, double work) {
    return model->base + model->per_ratio * ratio + model->per_work * work;
}

static const route *because(const route *chosen, const char *reason, search_result *result) {
    snprintf(result->reason, sizeof result->reason, "%s", reason);
    return chosen;
}

static bool is_ascii(const regex *pattern) {
    arena memory = {0};
    const char_alphabet codes = multiplex_characters(&memory, pattern, pattern->lines);
    const bool ascii = !char_codes_beyond_ascii(pattern, &codes);
    arena_free(&memory);
    return ascii;
}

// Returns utf8grep's route, if the model favours it on this file.
static const route *try_utf8grep(route_cache *routes, const route *decompress, const input *from,
                                 const lz4_survey *text, search_result *result) {
    const double text_work =
        matcher_work(text_search_matcher(decompress->prepared), text->text.bytes, text->length);
    const double on_text = cost_of(&decompress_cost, text->ratio, text_work);
    double on_classes = cost_of(&utf8grep_cost, text->ratio, 0);
    const route *utf8grep = NULL;
    if (on_classes < on_text) {
        route_choice choice = decompress->setting.route;
        choice.code_width = FASTEST_TWIST;
        cz_error unused;
        utf8grep = route_prepare(routes, &utf8grep_engine, &choice, &unused);
        const class_decoder *decoder = utf8grep ? class_search_decoder(utf8grep->prepared) : NULL;
        lz4_survey classes = {0};
        const bool aligned =
            decoder && lz4_survey_file(from, &decoder->base, decompress->setting.isa, &classes);
        if (aligned) {
            on_classes = cost_of(&utf8grep_cost, text->ratio,
                                 matcher_work(decoder->matcher, classes.symbols.bytes, classes.length));
        }
        lz4_survey_free(&classes);
        if (!aligned) {
            return because(NULL, "utf8grep needs blocks cut at characters, and a pattern that it can serve",
                           result);
        }
    }
    snprintf(result->reason, sizeof result->reason,
             "the cost model gives %.2f ms/MB for decompress and %s%.2f for utf8grep", on_text,
             utf8grep ? "" : "at least ", on_classes);
    return on_classes < on_text ? utf8grep : NULL;
}

// Class streams pay off only where they spare the matcher heavy Unicode classes.
static const route *choose_for_lz4(route_cache *routes, const route *decompress, const search_job *job,
                                   search_result *result) {
    const input *from = job->text->from;
    if (from->size < SMALLEST_SURVEYED_FILE) {
        return because(decompress, "the input is small or is a pipe, so it is not surveyed", result);
    }
    if (strcmp(text_search_matcher(decompress->prepared)->name, "bitstream") != 0 ||
        !routes->pattern->regular || is_ascii(routes->pattern)) {
        return because(decompress, "class streams would save this pattern nothing", result);
    }
    const index_preview summaries = job->index ? index_look_ahead(job->index) : (index_preview){0};
    if (summaries.skips_most) {
        return because(decompress, "the summaries rule out most blocks, so the file is not surveyed", result);
    }
    input stored = *from;
    input_seek(&stored, job->text->start);
    lz4_survey survey;
    const route *chosen = NULL;
    if (!lz4_survey_file(&stored, NULL, decompress->setting.isa, &survey)) {
        because(NULL, "the blocks are linked or damaged", result);
    } else if (survey.has_content_checksum && decompress->setting.opening.source.verify) {
        because(NULL, "the content checksum needs the text", result);
    } else {
        survey.ratio = summaries.ratio > 0 ? summaries.ratio : survey.ratio;
        chosen = try_utf8grep(routes, decompress, &stored, &survey, result);
    }
    lz4_survey_free(&survey);
    return chosen ? chosen : decompress;
}

enum { LARGE_LZW_FILE = 512 << 10 };

// Returns slp's route where it beats decoding. Building a large DFA's maps costs more than it saves, and
// LZW's strings are decoded too quickly for printing from the grammar to pay.
static const route *choose_for_grammar(route_cache *routes, const search_options *options, format_kind format,
                                       bool prints) {
    if (!engine_fits(&slp_engine, format, options) || options->route.algorithm ||
        (format == FORMAT_LZW &&
         (prints || regex_expanded_size(routes->pattern->lines) > MOST_LZW_GRAMMAR_POSITIONS))) {
        return NULL;
    }
    route_choice with_dfa = options->route;
    with_dfa.algorithm = slp_engine.algorithms[0];
    cz_error unused;
    const route *slp = route_prepare(routes, &slp_engine, &with_dfa, &unused);
    return slp && slp_dfa_states(slp->prepared) <= MOST_GRAMMAR_STATES ? slp : NULL;
}

// The engines that do not have the text cannot convert it, decode it again, or tell whether an archive hides
// a member.
static bool is_searched_as_stored(const opened_text *text) {
    const text_description *about = &text->about;
    return about->is_unwrapped && about->format_count == 1 && !about->encoding && !about->archive;
}

const route *choose_route(route_cache *routes, const search_options *options, const search_job *job,
                          format_kind format, search_result *result, cz_error *error) {
    const route_choice *asked = &options->route;
    const search_engine *named = asked->engine ? engine_named(asked->engine) : NULL;
    const search_engine *engine = engine_for(format, options);
    if (named) {
        // An empty file is empty in every format.
        if (!engine && !text_is_empty(job->text)) {
            error_set(error, ERROR_UNSUPPORTED, "engine %s does not read %s files", named->name,
                      format_name(format));
            return NULL;
        }
        return because(route_prepare(routes, named, asked, error), "named by --engine", result);
    }
    const input *from = job->text->from;
    const bool prints = job->sink, may_stay_stored = is_searched_as_stored(job->text);
    // Threads share the decoding of a large .Z file, and a plain string adds next to nothing to it.
    const bool decodes_sooner =
        format == FORMAT_LZW && (!lzw_why_not_in_parts(from, &routes->setting->opening.source) ||
                                 (from->size >= LARGE_LZW_FILE && routes->pattern->lines->is_plain));
    const route *grammar = may_stay_stored && text_is_unread(job->text) && !decodes_sooner
                               ? choose_for_grammar(routes, options, format, prints)
                               : NULL;
    if (grammar) {
        return because(grammar, "the pattern has a small DFA, so the grammar need not be expanded", result);
    }
    if (!engine) {
        error_set(error, ERROR_UNSUPPORTED, "no engine reads %s files with these options",
                  format_name(format));
        return NULL;
    }
    const route *first = route_prepare(routes, engine, asked, error);
    if (first && format == FORMAT_LZ4 && engine == &decompress_engine && !asked->matcher &&
        !asked->algorithm && engine_fits(&utf8grep_engine, format, options) && may_stay_stored) {
        return prints ? because(first, "printing needs the text", result)
                      : choose_for_lz4(routes, first, job, result);
    }
    return because(first, "the fastest engine for this format and these options", result);
}
