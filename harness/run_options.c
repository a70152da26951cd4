#include "harness/run_options.h"

#include <getopt.h>

enum { CORPUS = 256, REGEXSET, ROUTE, PATTERN, KIND, RUNS, TIMEOUT, ISA, CZGREP, OUT, REPORT };

static const struct option known[] = {
    {"corpus", required_argument, NULL, CORPUS},   {"regexset", required_argument, NULL, REGEXSET},
    {"route", required_argument, NULL, ROUTE},     {"pattern", required_argument, NULL, PATTERN},
    {"kind", required_argument, NULL, KIND},       {"runs", required_argument, NULL, RUNS},
    {"timeout", required_argument, NULL, TIMEOUT}, {"isa", required_argument, NULL, ISA},
    {"czgrep", required_argument, NULL, CZGREP},   {"out", required_argument, NULL, OUT},
    {"report", no_argument, NULL, REPORT},         {0},
};

static bool take_number(const char *option, const char *text, uint32_t least, uint32_t most, uint32_t *value,
                        cz_error *error) {
    uint64_t number;
    if (!text_to_number(text, &number) || number < least || number > most) {
        return error_set(error, ERROR_USAGE, "%s takes a number from %u to %u, not '%s'", option, least, most,
                         text);
    }
    *value = (uint32_t)number;
    return true;
}

static bool take_isa(arena *owner, const char *name, plan_choices *choices, cz_error *error) {
    cpu_isa isa;
    if (!isa_from_name(name, &isa, error)) {
        return false;
    }
    string_list_add(owner, &choices->options, text_format(owner, "--isa=%s", name));
    return isa_available(isa) || error_set(error, ERROR_USAGE, "this CPU lacks %s", name);
}

static bool take_option(arena *owner, int code, const char *value, run_options *options, cz_error *error) {
    plan_choices *choices = &options->choices;
    string_list *const lists[] = {&options->corpora, &choices->regexsets, &choices->routes,
                                  &choices->patterns, &choices->kinds};
    switch (code) {
    case RUNS:
        return take_number("--runs", value, 2, MOST_RUNS, &choices->runs, error);
    case TIMEOUT:
        return take_number("--timeout", value, 1, LONGEST_TIMEOUT_SECONDS, &choices->timeout_seconds, error);
    case ISA:
        return take_isa(owner, value, choices, error);
    case CZGREP:
        options->czgrep = value;
        return true;
    case OUT:
        options->out = value;
        return *value || error_set(error, ERROR_USAGE, "--out needs a directory");
    case REPORT:
        options->report = true;
        return true;
    default: // CORPUS to KIND, in the order of `lists`
        string_list_add(owner, lists[code - CORPUS], value);
        return true;
    }
}

bool run_options_parse(arena *owner, int argc, char **argv, run_options *options, cz_error *error) {
    *options = (run_options){0};
    for (int code; (code = getopt_long(argc, argv, ":", known, NULL)) != -1;) {
        if (code == ':') {
            return error_set(error, ERROR_USAGE, "%s needs a value", argv[optind - 1]);
        }
        if (code < CORPUS || code > REPORT) {
            const bool is_letter = optopt > 0 && optopt < CORPUS;
            return error_set(error, ERROR_USAGE, "run has no option '%s'; see `czbench --help`",
                             is_letter ? text_format(owner, "-%c", optopt) : argv[optind - 1]);
        }
        if (!take_option(owner, code, optarg, options, error)) {
            return false;
        }
    }
    options->suite = argv[optind];
    return optind == argc - 1 ||
           error_set(error, ERROR_USAGE, "run takes one suite; see `czbench list suites`");
}
