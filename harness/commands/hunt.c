// czbench hunt: looks for commands on which czgrep is slower than ripgrep.
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "harness/commands/commands.h"
#include "harness/commands/run_options.h"
#include "harness/hunt/duel.h"
#include "harness/support/csv.h"
#include "harness/support/process.h"

enum { USUAL_PERCENT = 25, USUAL_TIMEOUT = 2 };

typedef struct {
    duel_rules rules;
    hunting_text *texts;
    size_t text_count;
    duel *duels; // in the order of drawing
    size_t count;
} hunt;

static bool prepare_texts(hunt *self, string_list corpora, cz_error *error) {
    static const char *const usual[] = {"pg-logs:8MB", "gcide:8MB", "handbook-html:8MB", "ipadic-csv:8MB"};
    static const uint64_t shortest_lines[] = {0, 4000, 1000000};
    workspace *space = self->rules.space;
    const size_t count = corpora.count ? corpora.count : COUNT_OF(usual);
    self->texts = arena_new(&space->memory, count * COUNT_OF(shortest_lines), sizeof *self->texts);
    for (size_t index = 0; index < count; index++) {
        hunting_text *first = &self->texts[self->text_count++];
        first->request = corpora.count ? corpora.items[index] : usual[index];
        if (!corpus_obtain(space, first->request, &first->text, &(bool){false}, error) ||
            !hunting_text_sample(&space->memory, first, error)) {
            return false;
        }
        for (size_t kind = 1; kind < COUNT_OF(shortest_lines); kind++) {
            hunting_text *joined = &self->texts[self->text_count++];
            *joined = *first;
            joined->unjoined = first;
            joined->shortest_line = shortest_lines[kind];
            joined->text.record = workspace_keep(space, json_object());
            if (!corpus_join_lines(space, joined->shortest_line, &joined->text, error)) {
                return false;
            }
        }
    }
    return true;
}

// No drawn word has an apostrophe.
static const char *typed(arena *owner, const drawn_command *command) {
    string_list words = command_arguments(owner, command);
    for (size_t index = command->flags.count + 1; index < words.count; index += 2) {
        words.items[index] = text_format(owner, "'%s'", words.items[index]);
    }
    return string_list_join(owner, &words, " ");
}

static void write_row(arena *owner, FILE *stream, const char *name, const duel *row) {
    static const char *const ends[] = {[DUEL_TIMED] = "timed",
                                       [DUEL_COUNTS_DIFFER] = "counts differ",
                                       [DUEL_NO_RIVAL] = "no rival",
                                       [DUEL_BROKEN] = "czgrep failed"};
    const drawn_command *command = &row->command;
    const char *const fields[] = {name,
                                  command->text->request,
                                  text_format(owner, "%" PRIu64, command->text->shortest_line),
                                  command->format,
                                  typed(owner, command),
                                  ends[row->end],
                                  text_format(owner, "%" PRIu64, row->ours_ns),
                                  text_format(owner, "%" PRIu64, row->theirs_ns),
                                  row->end == DUEL_TIMED ? text_format(owner, "%.3f", duel_ratio(row)) : ""};
    csv_write_row(stream, fields, COUNT_OF(fields));
}

static void show(arena *owner, const char *heading, const duel *shown) {
    const drawn_command *command = &shown->command;
    printf("%s, %.1f ms against %.1f, on %s as %s%s:\n  czgrep %s\n", heading, (double)shown->ours_ns / 1e6,
           (double)shown->theirs_ns / 1e6, text_first_line(owner, command->text->request), command->format,
           command->text->unjoined
               ? text_format(owner, " in lines of %" PRIu64 " bytes", command->text->shortest_line)
               : "",
           typed(owner, command));
    fflush(stdout);
}

static bool draw_all(hunt *self, const run_options *options, FILE *table, cz_error *error) {
    arena *memory = &self->rules.space->memory;
    uint64_t state = options->seed;
    while (self->count < options->commands) {
        const drawn_command command = command_draw(memory, &state, self->texts, self->text_count);
        duel *next = APPEND(memory, self->duels, self->count);
        if (!duel_run(&self->rules, &command, next, error)) {
            return false;
        }
        write_row(memory, table, text_format(memory, "%zu", self->count), next);
        if (next->end == DUEL_BROKEN || next->end == DUEL_COUNTS_DIFFER) {
            show(memory, next->end == DUEL_BROKEN ? "czgrep failed" : "The counts differ", next);
        }
    }
    return true;
}

static int worst_first(const void *left, const void *right) {
    const duel *one = left, *other = right;
    const double difference =
        (other->end == DUEL_TIMED ? duel_ratio(other) : -1) - (one->end == DUEL_TIMED ? duel_ratio(one) : -1);
    return (difference > 0) - (difference < 0);
}

static verdict conclude(hunt *self, uint32_t most_shrunk, FILE *table, cz_error *error) {
    arena *memory = &self->rules.space->memory;
    size_t ends[DUEL_BROKEN + 1] = {0}, finds = 0;
    if (self->duels) {
        qsort(self->duels, self->count, sizeof *self->duels, worst_first);
    }
    for (size_t index = 0; self->duels && index < self->count; index++) {
        duel next = self->duels[index];
        ends[next.end]++;
        if (duel_is_find(&self->rules, &next) && ++finds <= most_shrunk) {
            if (!duel_shrink(&self->rules, &next, error)) {
                return VERDICT_ERROR;
            }
            write_row(memory, table, "shrunk", &next);
            show(memory, text_format(memory, "%.2f times ripgrep's time", duel_ratio(&next)), &next);
        }
    }
    if (!ends[DUEL_TIMED] && !ends[DUEL_BROKEN] && !ends[DUEL_COUNTS_DIFFER]) {
        error_set(error, ERROR_USAGE, "no command could be timed");
        return VERDICT_ERROR;
    }
    printf("Timed: %zu. Over %.2f times ripgrep's time: %zu. Other counts: %zu. Failed: %zu. Without a "
           "rival: %zu.\n",
           ends[DUEL_TIMED], self->rules.limit, finds, ends[DUEL_COUNTS_DIFFER], ends[DUEL_BROKEN],
           ends[DUEL_NO_RIVAL]);
    if (ends[DUEL_TIMED]) {
        printf("czgrep's time over ripgrep's: median %.2f, worst %.2f.\n",
               duel_ratio(&self->duels[ends[DUEL_TIMED] / 2]), duel_ratio(self->duels));
    }
    return finds || ends[DUEL_BROKEN] ? VERDICT_FAILED : VERDICT_GOOD;
}

verdict command_hunt(workspace *space, int argc, char **argv, cz_error *error) {
    static const char *const columns[] = {"number",  "corpus",    "shortest_line", "format", "arguments",
                                          "outcome", "czgrep_ns", "ripgrep_ns",    "ratio"};
    arena *memory = &space->memory;
    run_options options;
    if (!run_options_parse(memory, FOR_HUNT, argc, argv, &options, error) ||
        (options.operands.count &&
         !error_set(error, ERROR_USAGE, "hunt takes only options; name a text with --corpus"))) {
        return VERDICT_ERROR;
    }
    const uint32_t timeout = options.request.choices.timeout_seconds;
    hunt self = {
        .rules = {space, options.czgrep ? options.czgrep : text_format(memory, "%s/czgrep", space->programs),
                  timeout ? timeout : USUAL_TIMEOUT,
                  1 + (isnan(options.threshold) ? USUAL_PERCENT : options.threshold) / 100}};
    const char *directory = options.out ? options.out : directory_for_results(memory, "hunt");
    process_outcome rival;
    draft table;
    if (!directory_is_unused(directory, error) ||
        !process_run(&(process_request){.argv = (const char *const[]){"rg", "--version", NULL}}, &rival,
                     error) ||
        (rival.end != PROCESS_EXITED &&
         !error_set(error, ERROR_USAGE, "hunt needs ripgrep, as rg in PATH")) ||
        !prepare_texts(&self, options.request.corpora, error) ||
        !make_directories(memory, directory, error) ||
        !draft_open(memory, text_format(memory, "%s/hunt.csv", directory), &table, error)) {
        return VERDICT_ERROR;
    }
    printf("Drawing %s with seed %u, against %s.\n", text_counted(memory, options.commands, "command"),
           options.seed, text_first_line(memory, rival.output.text));
    fflush(stdout);
    csv_write_row(table.stream, columns, COUNT_OF(columns));
    const verdict outcome = draw_all(&self, &options, table.stream, error)
                                ? conclude(&self, options.shrunk, table.stream, error)
                                : VERDICT_ERROR;
    if (!draft_close(&table, outcome != VERDICT_ERROR, error)) {
        return VERDICT_ERROR;
    }
    printf("All commands: %s\n", table.path);
    return outcome;
}
