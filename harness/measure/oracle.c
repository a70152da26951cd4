#include "harness/measure/oracle.h"

#include <inttypes.h>

#include "harness/support/json.h"

static bool recall(arena *owner, const char *path, uint64_t *count) {
    size_t length;
    cz_error absent;
    const char *text = file_read(owner, path, &length, &absent);
    return text && text_to_number(text_first_line(owner, text), count);
}

static bool remember(arena *owner, const char *path, uint64_t count, cz_error *error) {
    draft file;
    if (!draft_open(owner, path, &file, error)) {
        return false;
    }
    fprintf(file.stream, "%" PRIu64 "\n", count);
    return draft_close(&file, true, error);
}

bool oracle_count(const bench *setting, const char *version, const trial *subject, uint64_t *count,
                  cz_error *error) {
    arena *memory = &setting->space->memory;
    const route *oracle = setting->plan->oracle;
    const corpus *text = subject->corpus;
    const pattern *wanted = subject->task.pattern;
    trial asking = {
        {KIND_PROCESS, oracle, wanted, 1, subject->task.scope}, text, NULL, NO_COUNT, subject->drawn};
    const char *question = text_format(memory, "%s\n%s\n%s\n%s", text->digest.hex, version,
                                       json_canonical(memory, oracle->definition), trial_pattern(&asking));
    const char *folder = text_format(memory, "%s/counts", setting->space->cache);
    const char *path = text_format(memory, "%s/%.32s", folder, sha256_of_text(question).hex);
    if (recall(memory, path, count)) {
        return true;
    }
    // A time-out is meant for the tools under test; the run cannot go on without this answer.
    plan patient = *setting->plan;
    patient.timeout_seconds = 0;
    bench unhurried = *setting;
    unhurried.plan = &patient;
    asking.input = corpus_in_format(setting->space, text, oracle->format, error);
    sample answer;
    if (!asking.input || !trial_run(&unhurried, &asking, memory, &answer, NULL, error)) {
        return false;
    }
    if (answer.status != STATUS_OK) {
        return error_set(error, ERROR_SYSTEM, "the oracle, %s, cannot count pattern '%s' in %s: %s",
                         oracle->argv.items[0], wanted->id, text->name, answer.detail);
    }
    *count = answer.count;
    return make_directories(memory, folder, error) && remember(memory, path, *count, error);
}
