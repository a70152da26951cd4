#include "core/pipeline/text_start.h"

#include <stdlib.h>

#include "core/format/grammar/expansion.h"

bool text_start_read(mark_reader *mark, uint32_t byte, const search_options *options, mark_verdict *verdict,
                     search_result *result, cz_error *error) {
    *verdict = mark_read(mark, byte);
    if (*verdict != MARK_WIDE) {
        return true;
    }
    *verdict = MARK_NONE;
    mark->length--;
    result->needs_text = search_obeys_marks(options);
    return !result->needs_text ||
           error_set(error, ERROR_UNSUPPORTED,
                     "the text is UTF-16, which only engines plain, pipe and decompress convert");
}

bool text_start_check(const uint8_t *start, size_t length, const search_options *options,
                      search_result *result, cz_error *error) {
    watch_start(&result->doubts, start, length);
    result->doubts.archive = bare_archive_of(start, length);
    // `auto` has an engine that can tell whether an archive hides a member.
    result->needs_text =
        starts_compressed(start, length, NULL) || (result->doubts.archive && !options->engine);
    return !result->needs_text ||
           error_set(error, ERROR_UNSUPPORTED,
                     "the text is compressed again, and only engines pipe and decompress open that");
}

typedef struct {
    grammar_reader base;
    grammar_reader *reader;
    const search_options *options;
    search_result *result;
    expander rules;
    buffer start;
} checked_grammar;

static task_status next_batch(grammar_reader *base, grammar_batch *batch, cz_error *error) {
    checked_grammar *self = (checked_grammar *)base;
    const task_status status = self->reader->next(self->reader, batch, error);
    if (status != TASK_OK || self->start.length >= TEXT_START_SIZE) {
        return status;
    }
    const bool sound = expander_define(&self->rules, batch, error) &&
                       expander_append(&self->rules, batch->symbols, batch->symbol_count, TEXT_START_SIZE,
                                       &self->start, error) &&
                       (!self->start.length || text_start_check(self->start.bytes, self->start.length,
                                                                self->options, self->result, error));
    return sound ? TASK_OK : TASK_FAILED;
}

static void free_grammar(grammar_reader *base) {
    checked_grammar *self = (checked_grammar *)base;
    self->reader->free(self->reader);
    expander_release(&self->rules);
    buffer_free(&self->start);
    free(self);
}

grammar_reader *checked_grammar_new(grammar_reader *reader, const search_options *options,
                                    search_result *result) {
    checked_grammar *self = memory_new(1, sizeof *self);
    *self = (checked_grammar){
        .base = {next_batch, free_grammar}, .reader = reader, .options = options, .result = result};
    return &self->base;
}
