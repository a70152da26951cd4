#include "harness/hunt/duel.h"

#include <math.h>

#include "harness/support/process.h"

enum { CLOSE_RUNS = 5, LONG_RUN_NS = 300000000, NS_A_SECOND = 1000000000 };
// Below this share of the limit, one run decides.
#define WELL_AHEAD 0.7

bool duel_is_find(const duel_rules *rules, const duel *self) {
    return self->end == DUEL_TIMED && duel_ratio(self) > rules->limit;
}

static string_list command_line(arena *owner, const char *const *start, const drawn_command *command,
                                const char *path) {
    string_list words = {0};
    while (*start) {
        string_list_add(owner, &words, *start++);
    }
    const string_list arguments = command_arguments(owner, command);
    string_list_add_all(owner, &words, &arguments);
    string_list_add(owner, &words, "--");
    string_list_add(owner, &words, path);
    return words;
}

static bool run_once(const duel_rules *rules, const string_list *words, process_outcome *outcome,
                     uint64_t *least, cz_error *error) {
    if (!process_run(&(process_request){.argv = words->items, .timeout_seconds = rules->timeout_seconds},
                     outcome, error)) {
        return false;
    }
    if (outcome->end == PROCESS_NOT_STARTED) {
        error_system(error, outcome->code, NULL);
        return error_blame(error, words->items[0]);
    }
    const uint64_t time = outcome->end == PROCESS_TIMED_OUT ? (uint64_t)rules->timeout_seconds * NS_A_SECOND
                                                            : outcome->cost.wall_ns;
    *least = time < *least ? time : *least;
    return true;
}

static bool has_failed(const process_outcome *outcome) {
    return outcome->end == PROCESS_SIGNALLED || (outcome->end == PROCESS_EXITED && outcome->code > 1);
}

// Only counts are compared, since ripgrep's matches are not the longest, and its colours are its own.
static duel_end end_of(const drawn_command *command, const process_outcome *ours,
                       const process_outcome *theirs) {
    if (has_failed(theirs) || (ours->end == PROCESS_TIMED_OUT && theirs->end == PROCESS_TIMED_OUT)) {
        return DUEL_NO_RIVAL;
    }
    if (has_failed(ours)) {
        return DUEL_BROKEN;
    }
    const bool differ = ours->end == PROCESS_EXITED && theirs->end == PROCESS_EXITED &&
                        text_after(command->flags.items[0], "-c") &&
                        !text_equal(ours->output.text, theirs->output.text);
    return differ ? DUEL_COUNTS_DIFFER : DUEL_TIMED;
}

bool duel_run(const duel_rules *rules, const drawn_command *command, duel *self, cz_error *error) {
    arena *memory = &rules->space->memory;
    const char *path = corpus_in_format(rules->space, &command->text->text, command->format, error);
    if (!path) {
        return false;
    }
    const string_list ours =
        command_line(memory, (const char *const[]){rules->czgrep, "-a", NULL}, command, path);
    const string_list theirs = command_line(
        memory, (const char *const[]){"rg", "--no-config", "-az", "--include-zero", NULL}, command, path);
    *self = (duel){*command, DUEL_TIMED, UINT64_MAX, UINT64_MAX};
    bool is_open = true;
    for (uint32_t run = 1; is_open; run++) {
        process_outcome our_run, their_run;
        if (!run_once(rules, &ours, &our_run, &self->ours_ns, error) ||
            !run_once(rules, &theirs, &their_run, &self->theirs_ns, error)) {
            return false;
        }
        self->end = end_of(command, &our_run, &their_run);
        is_open = self->end == DUEL_TIMED && duel_ratio(self) > WELL_AHEAD * rules->limit &&
                  run < (self->ours_ns > LONG_RUN_NS ? 2 : CLOSE_RUNS);
    }
    return true;
}

bool duel_shrink(const duel_rules *rules, duel *self, cz_error *error) {
    const double wanted = sqrt(duel_ratio(self) * rules->limit);
    drawn_command simpler;
    for (size_t number = 0; command_simplify(&rules->space->memory, &self->command, number, &simpler);) {
        duel trial;
        if (!duel_run(rules, &simpler, &trial, error)) {
            return false;
        }
        const bool keeps = trial.end == DUEL_TIMED && duel_ratio(&trial) >= wanted;
        *self = keeps ? trial : *self;
        number = keeps ? 0 : number + 1;
    }
    return true;
}
