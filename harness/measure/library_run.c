#include "harness/measure/library_run.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    library_request request;
    uint64_t wall_ns;
    stage_totals stages;
    search_facts facts;
} shared_search;

static bool take_text(const char *argument, const char *prefix, const char **value) {
    const char *rest = text_after(argument, prefix);
    *value = rest ? rest : *value;
    return rest != NULL;
}

static bool take_number(const char *argument, const char *prefix, uint32_t *value) {
    const char *rest = text_after(argument, prefix);
    uint64_t number;
    if (!rest || !text_to_number(rest, &number) || number > UINT32_MAX) {
        return false;
    }
    *value = (uint32_t)number;
    return true;
}

static bool take_flag(const char *argument, const char *flag, bool *value) {
    *value = *value || text_equal(argument, flag);
    return text_equal(argument, flag);
}

static bool take_option(const char *argument, search_options *options, const char **isa) {
    if (text_equal(argument, "-F")) {
        options->regex.syntax = SYNTAX_FIXED;
        return true;
    }
    return take_text(argument, "--engine=", &options->route.engine) ||
           take_text(argument, "--matcher=", &options->route.matcher) ||
           take_text(argument, "--algorithm=", &options->route.algorithm) ||
           take_text(argument, "--isa=", isa) ||
           take_number(argument, "--twist=", &options->route.code_width) ||
           take_number(argument, "-j", &options->threads) ||
           take_flag(argument, "--no-verify", &options->reading.no_verify) ||
           take_flag(argument, "--no-index", &options->reading.no_index) ||
           take_flag(argument, "--no-unicode", &options->regex.bytes) || text_equal(argument, "-c") ||
           text_equal(argument, "-e") || text_equal(argument, "{pattern}") || text_equal(argument, "{file}");
}

bool library_options(arena *owner, const route *way, const string_list *suite_options,
                     search_options *options, cz_error *error) {
    const string_list argv = template_expand(owner, &way->argv, &(bindings){.options = *suite_options});
    const char *isa = NULL;
    *options = (search_options){0};
    for (size_t index = 0; index < argv.count; index++) {
        const char *argument = argv.items[index];
        if (index ? !take_option(argument, options, &isa) : !text_equal(argument, "{czgrep}")) {
            return error_set(
                error, ERROR_USAGE,
                "route '%s': a compile or profile cell calls czgrep's library, which cannot take '%s'",
                way->name, argument);
        }
    }
    if (!way->takes_pattern) {
        return error_set(error, ERROR_USAGE, "route '%s': a compile or profile cell needs {pattern}",
                         way->name);
    }
    return !isa || isa_from_name(isa, &options->isa, error);
}

// The child's main function.
static int search_and_answer(void *context) {
    shared_search *shared = context;
    const library_request *request = &shared->request;
    search_options options = request->options;
    cz_error error;
    stage_meter *meter = request->counters ? stage_meter_new(request->counters, &error) : NULL;
    options.probe = meter ? stage_meter_probe(meter) : NULL;

    const uint64_t started_ns = monotonic_ns();
    const regex_source source = {request->pattern, strlen(request->pattern)};
    search *job = meter || !request->counters ? search_new(&source, 1, &options, &error) : NULL;
    search_result result;
    bool ok = job && search_file(job, request->path, NULL, &result, &error);
    shared->wall_ns = monotonic_ns() - started_ns;

    if (job) {
        search_free(job);
    }
    cz_error meter_error;
    if (meter && !stage_meter_finish(meter, &shared->stages, &meter_error) && ok) {
        error = meter_error;
        ok = false;
    }
    if (!ok) {
        error_print(stderr, "czgrep", &error);
        return 2;
    }
    shared->facts = (search_facts){true,
                                   result.blocks,
                                   result.blocks_as_text,
                                   result_counter(&result, "blocks_unaligned"),
                                   result.work,
                                   result_counter(&result, "inspected"),
                                   result.blocks_skipped};
    printf("%" PRIu64 "\n", result.selected);
    return result.selected ? 0 : 1;
}

bool library_run(const library_request *request, process_outcome *outcome, stage_totals *stages,
                 search_facts *facts, cz_error *error) {
    shared_search *shared = shared_new(sizeof *shared, error);
    if (!shared) {
        return false;
    }
    shared->request = *request;
    const process_request child = {
        .function = search_and_answer, .context = shared, .timeout_seconds = request->timeout_seconds};
    const bool ok = process_run(&child, outcome, error);
    if (shared->wall_ns) {
        outcome->cost.wall_ns = shared->wall_ns;
    }
    *stages = shared->stages;
    *facts = shared->facts;
    shared_free(shared, sizeof *shared);
    return ok;
}
