#include "harness/measure/machine.h"

#include <hs.h>
#include <lz4.h>
#include <string.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>
#include <xxhash.h>

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "harness/support/json.h"

#if __has_include("build_info.h")
#include "build_info.h"
#include "harness/measure/program.h"
#else
#define BUILD_COMMIT "unknown"
#define BUILD_COMPILER __VERSION__
#define BUILD_FLAGS "unknown"
#endif

// The first line of a system file that begins with `key`, after the key and its separator; or "".
static const char *system_fact(arena *owner, const char *path, const char *key) {
    size_t length;
    cz_error absent;
    for (const char *line = file_read(owner, path, &length, &absent); line; line = strchr(line, '\n')) {
        line += *line == '\n';
        const char *rest = text_after(line, key);
        if (rest) {
            return text_first_line(owner, rest + strspn(rest, " \t:=\""));
        }
    }
    return "";
}

static json_t *describe_caches(arena *owner) {
    json_t *caches = json_object();
    for (uint32_t index = 0;; index++) {
        const char *folder = text_format(owner, "/sys/devices/system/cpu/cpu0/cache/index%u", index);
        const char *level = system_fact(owner, text_format(owner, "%s/level", folder), "");
        if (!*level) {
            return caches;
        }
        const char *type = system_fact(owner, text_format(owner, "%s/type", folder), "");
        const char *suffix = text_equal(type, "Data") ? "d" : text_equal(type, "Instruction") ? "i" : "";
        json_object_set_new(caches, text_format(owner, "L%s%s", level, suffix),
                            json_string(system_fact(owner, text_format(owner, "%s/size", folder), "")));
    }
}

static json_t *describe_host(arena *owner, const plan *suite) {
    struct utsname names = {0};
    uname(&names);
    const char *isa = isa_name(ISA_BEST);
    for (size_t index = 0; index < suite->options.count; index++) {
        const char *forced = text_after(suite->options.items[index], "--isa=");
        isa = forced ? forced : isa;
    }
    // A virtual machine gives one name to many generations.
    const char *model =
        text_format(owner, "family %s, model %s", system_fact(owner, "/proc/cpuinfo", "cpu family"),
                    system_fact(owner, "/proc/cpuinfo", "model\t"));
    const char *system = system_fact(owner, "/etc/os-release", "PRETTY_NAME");
    return json_pack("{s:s s:s s:s s:i s:s s:s s:o s:I s:s s:s%}", "cpu",
                     system_fact(owner, "/proc/cpuinfo", "model name"), "model", model, "architecture",
                     names.machine, "cpus", (int)cpu_count(), "best_isa", isa_name(isa_widest()), "isa", isa,
                     "caches", describe_caches(owner), "memory_bytes",
                     (json_int_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE), "kernel",
                     text_format(owner, "%s %s", names.sysname, names.release), "system", system,
                     strcspn(system, "\""));
}

static json_t *describe_libraries(arena *owner) {
    char papi[32], pcre2[64] = "";
    counters_library_version(papi, sizeof papi);
    pcre2_config(PCRE2_CONFIG_VERSION, pcre2);
    const uint32_t xxhash = XXH_versionNumber();
    return json_pack("{s:s s:s s:s s:s s:s}", "liblz4", LZ4_versionString(), "hyperscan", hs_version(),
                     "pcre2", pcre2, "xxhash",
                     text_format(owner, "%u.%u.%u", xxhash / 10000, xxhash / 100 % 100, xxhash % 100), "papi",
                     papi);
}

// Whether there is such a command, and it succeeded.
static bool ask_tool(const bench *setting, const string_list *template, process_outcome *outcome) {
    const bindings values = {.czgrep = setting->czgrep, .bin = setting->space->programs};
    const process_request request = {
        .argv = template_expand(&setting->space->memory, template, &values).items, .timeout_seconds = 10};
    cz_error ignored;
    return request.argv && process_run(&request, outcome, &ignored) && outcome->end == PROCESS_EXITED &&
           outcome->code == 0;
}

const char *tool_version(const bench *setting, const route *way) {
    process_outcome outcome;
    return ask_tool(setting, &way->version_argv, &outcome)
               ? text_first_line(&setting->space->memory, outcome.output.text)
               : "";
}

static const char *label_with_device(const bench *setting, const route *way) {
    arena *memory = &setting->space->memory;
    process_outcome outcome;
    const char *device =
        ask_tool(setting, &way->device_argv, &outcome) ? strstr(outcome.errors.text, "device: ") : NULL;
    return device ? text_format(memory, "%s on %s", way->label,
                                text_first_line(memory, text_after(device, "device: ")))
                  : way->label;
}

// Whoever built a paper's program says in PROGRAM.origin, beside it, from which commit and with which
// changes.
static const char *program_origin(const bench *setting, const char *program) {
    const char *words[] = {"sh", "-c", "path=$(command -v -- \"$0\") && cat -- \"$path.origin\"", program};
    process_outcome outcome;
    return ask_tool(setting, &(string_list){words, COUNT_OF(words)}, &outcome)
               ? text_first_line(&setting->space->memory, outcome.output.text)
               : "";
}

static json_t *describe_route(const bench *setting, const route *way) {
    json_t *record =
        json_pack("{s:s s:s s:s s:s s:o s:b s:s s:O* s:O* s:o* s:O* s:O* s:o*}", "name", way->name, "label",
                  label_with_device(setting, way), "format", way->format, "dialect", way->dialect, "argv",
                  json_from_strings(&way->argv), "peer", way->peer, "version", tool_version(setting, way),
                  "series", json_object_get(way->definition, "series"), "parameters",
                  json_object_get(way->definition, "parameters"), "tool", way->is_tool ? json_true() : NULL,
                  "optional", json_object_get(way->definition, "optional"), "words",
                  way->device_argv.count ? NULL : json_object_get(way->definition, "words"), "guest",
                  string_list_has(&setting->plan->guests, way->name) ? json_true() : NULL);
    if (way->authors) {
        json_object_set_new(record, "authors", json_string(way->authors));
        json_object_set_new(record, "origin", json_string(program_origin(setting, way->authors)));
    }
    if (way->stages) {
        json_object_set(record, "stages", way->stages);
    }
    return record;
}

static json_t *describe_counters(const counter_source *counters) {
    json_t *names = json_array();
    for (size_t index = 0; index < counters->count; index++) {
        json_array_append_new(names, json_string(counters->names[index]));
    }
    return json_pack("{s:o s:b s:s s:o s:s}", "names", names, "real", counters->real, "source",
                     counters->method->name, "refusals", json_from_strings(&counters->refusals), "advice",
                     counters->advice);
}

// What czbench knows of its own build holds only for the czgrep that was built with it.
static json_t *describe_build(const bench *setting) {
    arena *memory = &setting->space->memory;
    const program_facts timed = program_inspect(memory, setting->czgrep);
    const program_facts beside =
        program_inspect(memory, text_format(memory, "%s/czgrep", setting->space->programs));
    const bool is_own = text_equal(timed.whole.hex, beside.whole.hex);
    return json_pack("{s:s s:s s:s s:s}", "commit",
                     setting->commit ? setting->commit
                     : is_own        ? BUILD_COMMIT
                                     : "unknown",
                     "compiler", is_own ? BUILD_COMPILER : timed.compiler, "flags",
                     is_own ? BUILD_FLAGS : "unknown", "czgrep_sha256", timed.whole.hex);
}

json_t *machine_describe(const bench *setting, const corpus *corpora, size_t corpus_count,
                         const string_list *notes) {
    arena *memory = &setting->space->memory;
    const plan *suite = setting->plan;
    json_t *texts = json_array(), *routes = json_array(), *patterns = json_array();
    for (size_t index = 0; index < corpus_count; index++) {
        json_array_append(texts, corpora[index].record);
    }
    for (size_t index = 0; index < suite->route_count; index++) {
        json_array_append_new(routes, describe_route(setting, suite->routes[index]));
    }
    for (size_t index = 0; index < suite->pattern_count; index++) {
        json_array_append_new(patterns,
                              pattern_describe(suite->patterns[index], &suite->patterns[index]->sets));
    }
    json_t *machine = workspace_keep(setting->space, json_pack("{s:i}", "format_version", RESULTS_FORMAT));
    machine_stamp(machine, "started");
    json_object_set_new(machine, "host", describe_host(memory, suite));
    json_object_set_new(machine, "build", describe_build(setting));
    json_object_set_new(machine, "libraries", describe_libraries(memory));
    json_object_set_new(machine, "counters", describe_counters(&setting->counters));
    json_object_set_new(machine, "notes", json_from_strings(notes));
    json_object_set_new(machine, "oracle", describe_route(setting, suite->oracle));
    json_object_set_new(machine, "corpora", texts);
    json_object_set_new(machine, "routes", routes);
    json_object_set_new(machine, "patterns", patterns);
    json_object_set_new(machine, "suite",
                        json_pack("{s:s s:s s:s s:o s:i s:i s:O s:O s:s*}", "name", suite->name, "title",
                                  suite->title, "conditions", suite->conditions, "options",
                                  json_from_strings(&suite->options), "runs", (int)suite->runs,
                                  "timeout_seconds", (int)suite->timeout_seconds, "tables", suite->tables,
                                  "published", suite->published, "baseline", suite->baseline));
    return machine;
}

void machine_stamp(json_t *machine, const char *key) {
    const time_t now = time(NULL);
    struct tm parts;
    char text[32];
    strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &parts));
    json_object_set_new(machine, key, json_string(text));
}
