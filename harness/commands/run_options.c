#include "harness/commands/run_options.h"

#include <getopt.h>
#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/cpu.h"

// The types of value. The first six go into a field as they are.
typedef enum {
    SWITCH,
    LIST,
    NAME,
    ID,
    PERCENT,
    COUNT,
    RUNS,
    TIMEOUT,
    DECIDE,
    ISA,
    CPUS,
    SHARD,
    METRIC
} value_type;

enum { FOR_GATES = FOR_AB | FOR_RECORD, FOR_CELLS = FOR_RUN | FOR_GATES, FIRST_CODE = 256 };

#define FIELD(name) offsetof(run_options, name)

static const struct known_option {
    const char *name;
    uint32_t groups;
    value_type type;
    size_t field;
} known[] = {
    {"corpus", FOR_CELLS | FOR_HUNT, LIST, FIELD(request.corpora)},
    {"co", FOR_CELLS, LIST,
     FIELD(request.corpora)}, // this abbreviation must not become ambiguous with --commit
    {"regexset", FOR_CELLS, LIST, FIELD(request.choices.regexsets)},
    {"route", FOR_CELLS, LIST, FIELD(request.choices.routes)},
    {"engine", FOR_CELLS, LIST, FIELD(request.choices.engines)},
    {"pattern", FOR_CELLS, LIST, FIELD(request.choices.patterns)},
    {"tool", FOR_CELLS, LIST, FIELD(request.choices.tools)},
    {"runs", FOR_CELLS, RUNS, 0},
    {"timeout", FOR_CELLS | FOR_HUNT, TIMEOUT, 0},
    {"isa", FOR_CELLS, ISA, 0},
    {"cpus", FOR_CELLS, CPUS, 0},
    {"commit", FOR_CELLS, ID, FIELD(commit)},
    {"kind", FOR_RUN, LIST, FIELD(request.choices.kinds)},
    {"table", FOR_RUN, LIST, FIELD(request.choices.tables)},
    {"baseline", FOR_RUN, NAME, FIELD(request.choices.baseline)},
    {"czgrep", FOR_RUN | FOR_HUNT, NAME, FIELD(czgrep)},
    {"shard", FOR_RUN, SHARD, 0},
    {"resume", FOR_RUN, SWITCH, FIELD(request.resume)},
    {"dry-run", FOR_RUN, SWITCH, FIELD(request.dry_run)},
    {"report", FOR_RUN, SWITCH, FIELD(report)},
    {"quick", FOR_RUN, SWITCH, FIELD(request.choices.quick)},
    {"no-extras", FOR_RUN, SWITCH, FIELD(request.choices.no_extras)},
    {"decide", FOR_RUN, DECIDE, 0},
    {"suite", FOR_GATES, NAME, FIELD(request.suite)},
    {"metric", FOR_GATES, METRIC, 0},
    {"bencher", FOR_GATES, NAME, FIELD(bencher)},
    {"threshold", FOR_AB | FOR_HUNT, PERCENT, FIELD(threshold)},
    {"instruction-threshold", FOR_AB, PERCENT, FIELD(instruction_threshold)},
    {"json", FOR_AB, NAME, FIELD(json)},
    {"base-commit", FOR_AB, ID, FIELD(base_commit)},
    {"anchor", FOR_RECORD, NAME, FIELD(anchor)},
    {"accept", FOR_RECORD, SWITCH, FIELD(accept)},
    {"ledger", FOR_RECORD | FOR_HISTORY, NAME, FIELD(ledger)},
    {"drift", FOR_HISTORY, PERCENT, FIELD(drift)},
    {"seed", FOR_HUNT, COUNT, FIELD(seed)},
    {"commands", FOR_HUNT, COUNT, FIELD(commands)},
    {"shrink", FOR_HUNT, COUNT, FIELD(shrunk)},
    {"out", FOR_CELLS | FOR_HUNT | FOR_HISTORY | FOR_DIRECTORIES, NAME, FIELD(out)},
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

static bool take_percent(const char *value, double *percent, cz_error *error) {
    char *rest;
    *percent = strtod(value, &rest);
    return (rest != value && (!*rest || text_equal(rest, "%")) && *percent >= 0 && *percent <= 1000) ||
           error_set(error, ERROR_USAGE, "a threshold is a percentage from 0 to 1000, not '%s'", value);
}

static bool take_option(arena *owner, const struct known_option *option, const char *value,
                        run_options *options, cz_error *error) {
    session_request *request = &options->request;
    void *field = (char *)options + option->field;
    switch (option->type) {
    case SWITCH:
        *(bool *)field = true;
        return true;
    case LIST:
        string_list_add(owner, field, value);
        return true;
    case NAME:
        *(const char **)field = value;
        return *value || error_set(error, ERROR_USAGE, "--%s needs a %s", option->name,
                                   field == &options->out ? "directory" : "name");
    case ID:
        *(const char **)field = value;
        return (*value && text_equal(value, text_first_line(owner, value))) ||
               error_set(error, ERROR_USAGE, "--%s takes one line of UTF-8", option->name);
    case PERCENT:
        return take_percent(value, field, error);
    case COUNT:
        return take_number(text_format(owner, "--%s", option->name), value, 0, UINT32_MAX, field, error);
    case RUNS:
        return take_number("--runs", value, 2, MOST_RUNS, &request->choices.runs, error);
    case TIMEOUT:
        return take_number("--timeout", value, 1, LONGEST_TIMEOUT_SECONDS, &request->choices.timeout_seconds,
                           error);
    case DECIDE:
        return take_number("--decide", value, 0, LONGEST_TIMEOUT_SECONDS, &request->deciding_seconds, error);
    case ISA:
        return take_isas(owner, value, options, error);
    case CPUS:
        return take_cpus(owner, value, options, error);
    case SHARD:
        return take_shard(owner, value, &request->shard, error);
    default:
        return metric_set_parse(value, &options->metrics, error);
    }
}

// ab and record time whole processes of the program under test.
static bool narrow_to_gate(arena *owner, const char *command, run_options *options, cz_error *error) {
    options->request.suite = options->request.suite ? options->request.suite : "ci";
    options->request.choices.czgrep_only = true;
    string_list_add(owner, &options->request.choices.kinds, cell_kind_name(KIND_PROCESS));
    return !options->compares_isas || error_set(error, ERROR_USAGE, "%s takes one kernel set", command);
}

bool run_options_parse(arena *owner, option_group group, int argc, char **argv, run_options *options,
                       cz_error *error) {
    struct option offered[COUNT_OF(known) + 1] = {0};
    for (size_t index = 0, count = 0; index < COUNT_OF(known); index++) {
        if (known[index].groups & group) {
            offered[count++] = (struct option){known[index].name,
                                               known[index].type == SWITCH ? no_argument : required_argument,
                                               NULL, FIRST_CODE + (int)index};
        }
    }
    *options = (run_options){.threshold = NAN,
                             .instruction_threshold = NAN,
                             .drift = NAN,
                             .seed = 1,
                             .commands = 2000,
                             .shrunk = 10};
    for (int code; (code = getopt_long(argc, argv, ":", offered, NULL)) != -1;) {
        if (code == ':') {
            return error_set(error, ERROR_USAGE, "%s needs a value", argv[optind - 1]);
        }
        if (code < FIRST_CODE) {
            const bool is_letter = optopt > 0 && optopt < FIRST_CODE;
            return error_set(error, ERROR_USAGE, "%s has no option '%s'; see `czbench --help`", argv[0],
                             is_letter ? text_format(owner, "-%c", optopt) : argv[optind - 1]);
        }
        if (!take_option(owner, &known[code - FIRST_CODE], optarg, options, error)) {
            return false;
        }
    }
    for (int index = optind; index < argc; index++) {
        string_list_add(owner, &options->operands, argv[index]);
    }
    options->request.choices.has_other_czgrep = options->czgrep || group & FOR_GATES;
    return !(group & FOR_GATES) || narrow_to_gate(owner, argv[0], options, error);
}
