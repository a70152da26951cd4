#include "harness/commands/run_options.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

enum {
    CORPUS = 256,
    REGEXSET,
    ROUTE,
    ENGINE,
    PATTERN,
    KIND,
    TOOL,
    TABLE,
    BASELINE,
    RUNS,
    TIMEOUT,
    ISA,
    CPUS,
    CZGREP,
    SHARD,
    RESUME,
    DRY_RUN,
    REPORT,
    QUICK,
    SUITE,
    METRIC,
    THRESHOLD,
    INSTRUCTION_THRESHOLD,
    JSON,
    NO_EXTRAS,
    DECIDE,
    OUT
};
enum { FOR_BOTH = FOR_RUN | FOR_AB, DEFAULT_THRESHOLD = 5, DEFAULT_INSTRUCTION_THRESHOLD = 1 };

// In the order of the codes.
static const struct {
    const char *name;
    uint32_t groups;
    bool is_switch;
} known[] = {
    {"corpus", FOR_BOTH, false},
    {"regexset", FOR_BOTH, false},
    {"route", FOR_BOTH, false},
    {"engine", FOR_BOTH, false},
    {"pattern", FOR_BOTH, false},
    {"kind", FOR_RUN, false},
    {"tool", FOR_RUN, false},
    {"table", FOR_RUN, false},
    {"baseline", FOR_RUN, false},
    {"runs", FOR_BOTH, false},
    {"timeout", FOR_BOTH, false},
    {"isa", FOR_BOTH, false},
    {"cpus", FOR_BOTH, false},
    {"czgrep", FOR_RUN, false},
    {"shard", FOR_RUN, false},
    {"resume", FOR_RUN, true},
    {"dry-run", FOR_RUN, true},
    {"report", FOR_RUN, true},
    {"quick", FOR_RUN, true},
    {"suite", FOR_AB, false},
    {"metric", FOR_AB, false},
    {"threshold", FOR_AB, false},
    {"instruction-threshold", FOR_AB, false},
    {"json", FOR_AB, false},
    {"no-extras", FOR_RUN, true},
    {"decide", FOR_RUN, false},
    {"out", FOR_BOTH | FOR_DIRECTORIES, false},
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

static string_list split(arena *owner, const char *text, const char *separator) {
    string_list parts = {0};
    for (char *rest = text_format(owner, "%s", text); rest;) {
        string_list_add(owner, &parts, strsep(&rest, separator));
    }
    return parts;
}

static bool take_isas(arena *owner, const char *value, run_options *options, cz_error *error) {
    const bool all = text_equal(value, "all");
    const string_list names = split(owner, all ? "scalar,avx2,avx512" : value, ",");
    for (size_t index = 0; index < names.count; index++) {
        const char *name = names.items[index];
        cpu_isa isa;
        if (!isa_from_name(name, &isa, error)) {
            return false;
        }
        if (!isa_available(isa) && !all) {
            return error_set(error, ERROR_USAGE, "this CPU lacks %s", name);
        }
        if (isa_available(isa) && string_list_find(&options->isas, name) == options->isas.count) {
            string_list_add(owner, &options->isas, name);
        }
    }
    options->compares_isas |= all || options->isas.count > 1;
    return true;
}

static bool take_cpus(arena *owner, const char *value, run_options *options, cz_error *error) {
    const string_list ranges = split(owner, value, ",");
    options->request.cpu_list = value;
    CPU_ZERO(&options->request.cpus);
    for (size_t index = 0; index < ranges.count; index++) {
        const string_list ends = split(owner, ranges.items[index], "-");
        uint64_t first = 0, last = 0;
        if (ends.count < 1 || ends.count > 2 || !text_to_number(ends.items[0], &first) ||
            !text_to_number(ends.items[ends.count - 1], &last) || first > last || last >= CPU_SETSIZE) {
            return error_set(error, ERROR_USAGE, "--cpus takes a list such as 0,2-3, not '%s'", value);
        }
        for (; first <= last; first++) {
            CPU_SET(first, &options->request.cpus);
        }
    }
    return true;
}

static bool take_shard(arena *owner, const char *value, shard *part, cz_error *error) {
    const string_list numbers = split(owner, value, "/");
    return (numbers.count == 2 && take_number("", numbers.items[1], 1, MOST_SHARDS, &part->count, error) &&
            take_number("", numbers.items[0], 1, part->count, &part->number, error)) ||
           error_set(error, ERROR_USAGE, "--shard takes I/N, with I from 1 to N and N up to %d, not '%s'",
                     MOST_SHARDS, value);
}

static bool take_metric(const char *value, gate_metric *chosen, cz_error *error) {
    static const char *const names[GATE_METRIC_END] = {"wall", "cpu", "instructions"};
    for (*chosen = 0; *chosen < GATE_METRIC_END; ++*chosen) {
        if (text_equal(names[*chosen], value)) {
            return true;
        }
    }
    return error_set(error, ERROR_USAGE, "--metric is wall, cpu, instructions or both, not '%s'", value);
}

static bool take_threshold(const char *value, double *percent, cz_error *error) {
    char *rest;
    *percent = strtod(value, &rest);
    return (rest != value && (!*rest || text_equal(rest, "%")) && *percent >= 0 && *percent <= 1000) ||
           error_set(error, ERROR_USAGE, "a threshold is a percentage from 0 to 1000, not '%s'", value);
}

static bool take_path(int code, const char *value, const char **path, cz_error *error) {
    *path = value;
    return *value || error_set(error, ERROR_USAGE, "--%s needs a %s", known[code - CORPUS].name,
                               code == OUT ? "directory" : "name");
}

static bool take_option(arena *owner, int code, const char *value, run_options *options, cz_error *error) {
    plan_choices *choices = &options->request.choices;
    string_list *const lists[] = {&options->request.corpora, &choices->regexsets, &choices->routes,
                                  &choices->engines,         &choices->patterns,  &choices->kinds,
                                  &choices->tools,           &choices->tables};
    bool *const switches[] = {&options->request.resume, &options->request.dry_run, &options->report,
                              &choices->quick};
    switch (code) {
    case RUNS:
        return take_number("--runs", value, 2, MOST_RUNS, &choices->runs, error);
    case TIMEOUT:
        return take_number("--timeout", value, 1, LONGEST_TIMEOUT_SECONDS, &choices->timeout_seconds, error);
    case DECIDE:
        return take_number("--decide", value, 0, LONGEST_TIMEOUT_SECONDS, &options->request.deciding_seconds,
                           error);
    case NO_EXTRAS:
        choices->no_extras = true;
        return true;
    case ISA:
        return take_isas(owner, value, options, error);
    case CPUS:
        return take_cpus(owner, value, options, error);
    case SHARD:
        return take_shard(owner, value, &options->request.shard, error);
    case METRIC:
        options->counts_too = text_equal(value, "both");
        return take_metric(options->counts_too ? "wall" : value, &options->gate.metric, error);
    case INSTRUCTION_THRESHOLD:
        return take_threshold(value, &options->instruction_threshold, error);
    case THRESHOLD:
        return take_threshold(value, &options->gate.threshold, error);
    case CZGREP:
        choices->has_other_czgrep = true;
        return take_path(code, value, &options->czgrep, error);
    case BASELINE:
        return take_path(code, value, &choices->baseline, error);
    case SUITE:
        return take_path(code, value, &options->request.suite, error);
    case JSON:
        return take_path(code, value, &options->json, error);
    case OUT:
        return take_path(code, value, &options->out, error);
    case RESUME:
    case DRY_RUN:
    case REPORT:
    case QUICK:
        *switches[code - RESUME] = true;
        return true;
    default: // CORPUS to TABLE, in the order of `lists`
        string_list_add(owner, lists[code - CORPUS], value);
        return true;
    }
}

bool run_options_parse(arena *owner, option_group group, int argc, char **argv, run_options *options,
                       cz_error *error) {
    struct option offered[COUNT_OF(known) + 1] = {0};
    for (size_t index = 0, count = 0; index < COUNT_OF(known); index++) {
        if (known[index].groups & group) {
            offered[count++] =
                (struct option){known[index].name, known[index].is_switch ? no_argument : required_argument,
                                NULL, CORPUS + (int)index};
        }
    }
    *options = (run_options){.gate.threshold = DEFAULT_THRESHOLD,
                             .instruction_threshold = DEFAULT_INSTRUCTION_THRESHOLD};
    for (int code; (code = getopt_long(argc, argv, ":", offered, NULL)) != -1;) {
        if (code == ':') {
            return error_set(error, ERROR_USAGE, "%s needs a value", argv[optind - 1]);
        }
        if (code < CORPUS || code > OUT) {
            const bool is_letter = optopt > 0 && optopt < CORPUS;
            return error_set(error, ERROR_USAGE, "%s has no option '%s'; see `czbench --help`", argv[0],
                             is_letter ? text_format(owner, "-%c", optopt) : argv[optind - 1]);
        }
        if (!take_option(owner, code, optarg, options, error)) {
            return false;
        }
    }
    for (int index = optind; index < argc; index++) {
        string_list_add(owner, &options->operands, argv[index]);
    }
    return true;
}
