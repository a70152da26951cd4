#include "core/pipeline/grammar_feed.h"

bool grammar_feed(grammar_reader *reader, const grammar_taker *taker, const search_setting *options,
                  cz_error *error) {
    task_status status = TASK_OK;
    while (status == TASK_OK && !*taker->enough) {
        grammar_batch batch;
        probe_enter(options->probe, STAGE_TOKENS, 0);
        status = reader->next(reader, &batch, error);
        if (status == TASK_OK ? !taker->take(taker->context, &batch, error)
                              : status == TASK_NONE && !taker->finish(taker->context, error)) {
            status = TASK_FAILED;
        } else if (status == TASK_FAILED && error->kind == ERROR_DAMAGED) {
            taker->finish(taker->context, &(cz_error){0});
        }
    }
    probe_enter(options->probe, STAGE_OTHER, 0);
    return status != TASK_FAILED;
}
