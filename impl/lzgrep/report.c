#include "lzgrep/report.h"

#include "core/base/bits.h"
#include "core/pipeline/grammar_opening.h"

typedef struct {
    const block_run *run;
    size_t decoded, matches_passed;
} progress;

bool reporter_define(line_reporter *self, const grammar_batch *batch, cz_error *error) {
    return expander_define(&self->expander, batch, error) &&
           show_grammar_opening(&self->expander, batch, &self->opening, self->sink, error);
}

static bool deliver(line_reporter *self, size_t begin, size_t end, bool matches, bool added_newline,
                    cz_error *error) {
    const bool selected = matches != self->invert;
    const line_batch line = {.text = self->text.bytes,
                             .begin = begin,
                             .end = end,
                             .offset = self->offset,
                             .lines_before = self->line++,
                             .added_newline = added_newline,
                             .unselected = !selected};
    self->offset += end - begin;
    self->after_left = selected ? self->sink->after : self->after_left - (self->after_left > 0);
    const sink_status status = selected || sink_wants_context(self->sink)
                                   ? self->sink->lines(self->sink->context, &line, error)
                                   : SINK_MORE;
    self->enough = status == SINK_ENOUGH;
    return status != SINK_FAILED;
}

// Decodes the blocks up to `end`, and delivers the lines that end in them. After a gap, the first LF ends a
// line whose start was not decoded.
static bool decode_to(line_reporter *self, progress *done, size_t end, bool after_gap, cz_error *error) {
    const block_run *run = done->run;
    buffer *text = &self->text;
    size_t begin = 0, searched = text->length;
    if (!expander_append(&self->expander, run->codes + done->decoded, end - done->decoded, SIZE_MAX, text,
                         error)) {
        return false;
    }
    done->decoded = end;
    for (const uint8_t *newline;
         !self->enough && (newline = memchr(text->bytes + searched, '\n', text->length - searched));
         begin = searched, after_gap = false) {
        searched = (size_t)(newline + 1 - text->bytes);
        const bool matches = done->matches_passed < run->match_count &&
                             run->matches[done->matches_passed] == self->offset + (searched - 1 - begin);
        done->matches_passed += matches;
        if (after_gap) {
            self->offset += searched;
            self->line++;
        } else if (!deliver(self, begin, searched, matches, false, error)) {
            return false;
        }
    }
    if (begin) {
        memmove(text->bytes, text->bytes + begin, text->length -= begin);
    }
    return line_can_be_held(text->length, error);
}

// Decodes up to and with block `wanted`, from far enough back for the context of any line that ends in it.
static bool reach(line_reporter *self, progress *done, size_t wanted, cz_error *error) {
    const block_run *run = done->run;
    while (self->after_left && done->decoded <= wanted && !self->enough) {
        if (!decode_to(self, done, done->decoded + 1, false, error)) {
            return false;
        }
    }
    if (done->decoded > wanted || self->enough) {
        return true;
    }
    size_t first = wanted;
    for (uint64_t newlines = 0; first > done->decoded && (self->invert || newlines <= self->sink->before);) {
        newlines += run->newlines_of[run->codes[--first]];
    }
    const bool gap = first > done->decoded;
    for (; done->decoded < first; done->decoded++) {
        self->line += run->newlines_of[run->codes[done->decoded]];
    }
    if (gap) {
        self->text.length = 0;
        self->offset = run->ends[first - 1];
    }
    return decode_to(self, done, wanted + 1, gap, error);
}

bool reporter_take(line_reporter *self, const block_run *run, cz_error *error) {
    progress done = {.run = run};
    for (size_t block = 0; done.matches_passed < run->match_count && !self->enough;) {
        while (run->ends[block] <= run->matches[done.matches_passed]) {
            block++;
        }
        if (!reach(self, &done, block, error)) {
            return false;
        }
    }
    return !run->count || reach(self, &done, run->count - 1, error);
}

bool reporter_finish(line_reporter *self, bool matches, cz_error *error) {
    return buffer_append(&self->text, "\n", 1, error) &&
           deliver(self, 0, self->text.length, matches, true, error);
}

void reporter_release(line_reporter *self) {
    expander_release(&self->expander);
    buffer_free(&self->opening);
    buffer_free(&self->text);
}
