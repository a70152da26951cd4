#include "lzgrep/direct.h"

#include "core/format/lzw/lzw.h"
#include "core/pipeline/grammar_feed.h"
#include "core/pipeline/grammar_watch.h"
#include "core/pipeline/text_start.h"
#include "lzgrep/report.h"
#include "lzgrep/window.h"

typedef struct {
    const search_setting *options;
    lzw_window *window;
    line_reporter reporter;
    search_result *result;
    mark_reader mark; // held back; the bytes of a mark differ, so LZW gives each a code of its own
    bool past_mark, line_is_open;
    uint64_t selected;
} searcher;

static bool search_codes(searcher *self, const uint32_t *codes, size_t count, cz_error *error) {
    lzw_window *window = self->window;
    const size_t first = window->count;
    if (!count) {
        return true;
    }
    window->matches.length = 0;
    if (!window_search(window, codes, count, false, error)) {
        return false;
    }
    const block_run run = {codes,
                           window->ends + first,
                           window->newlines,
                           count,
                           (const uint64_t *)window->matches.bytes,
                           window->matches.length / sizeof(uint64_t)};
    self->line_is_open = (uint8_t)window->entries[codes[count - 1]].known != '\n';
    self->selected += self->options->invert ? -run.match_count : run.match_count;
    for (size_t index = 0; self->options->invert && index < count; index++) {
        self->selected += window->newlines[codes[index]];
    }
    return !self->reporter.sink || reporter_take(&self->reporter, &run, error);
}

static bool release_mark(searcher *self, cz_error *error) {
    self->past_mark = true;
    return search_codes(self, self->mark.bytes, self->mark.length, error);
}

static bool search_batch(searcher *self, const grammar_batch *batch, cz_error *error) {
    lzw_window *window = self->window;
    window_turn_over(window);
    probe_enter(self->options->probe, STAGE_CLASSES, batch->rule_count);
    window_define(window, batch);
    if (self->reporter.sink && !reporter_define(&self->reporter, batch, error)) {
        return false;
    }
    probe_enter(self->options->probe, STAGE_GREP, batch->symbol_count);
    size_t done = 0;
    while (!self->past_mark && done < batch->symbol_count) {
        mark_verdict verdict;
        if (!text_start_read(&self->mark, batch->symbols[done], self->options, &verdict, error)) {
            return false;
        }
        if (verdict == MARK_NONE) {
            return release_mark(self, error) &&
                   search_codes(self, batch->symbols + done, batch->symbol_count - done, error);
        }
        done++;
        if (verdict == MARK_UTF8) {
            self->past_mark = true;
            self->reporter.offset = window->start = window->ends[0] = self->mark.length;
        }
    }
    return search_codes(self, batch->symbols + done, batch->symbol_count - done, error);
}

static void note_if_enough(searcher *self) {
    self->result->stopped_early =
        self->reporter.sink ? self->reporter.enough : search_has_enough(self->options, self->selected);
}

static bool take_batch(void *context, const grammar_batch *batch, cz_error *error) {
    const bool sound = search_batch(context, batch, error);
    note_if_enough(context);
    return sound;
}

static bool finish(void *context, cz_error *error) {
    searcher *self = context;
    if (!self->past_mark && !release_mark(self, error)) {
        return false;
    }
    if (!self->line_is_open) {
        return true;
    }
    if (!window_search(self->window, self->mark.bytes, 0, true, error)) {
        return false;
    }
    self->selected += self->window->line_matches != self->options->invert;
    return !self->reporter.sink || reporter_finish(&self->reporter, self->window->line_matches, error);
}

bool direct_search(direct_method method, const automaton *forward, const search_strings *strings, input *from,
                   const search_setting *options, const line_sink *sink, search_result *result,
                   cz_error *error) {
    searcher self = {.options = options,
                     .result = result,
                     .window = window_new(method, strings),
                     .reporter = {.sink = sink, .invert = options->invert},
                     .past_mark = options->regex.raw_lines};
    self.window->automaton = forward;
    grammar_reader *reader = watched_grammar_new(lzw_grammar_new(from), options, &result->doubts);
    const bool done = grammar_feed(
        reader, &(grammar_taker){&self, take_batch, finish, &result->stopped_early}, options, error);
    note_if_enough(&self);
    result->selected = self.selected;
    result->threads = 1;
    result_count(result, "inspected", self.window->inspected);
    result->text_length = self.window->ends[self.window->count - 1];
    reader->free(reader);
    reporter_release(&self.reporter);
    window_free(self.window);
    return done;
}
