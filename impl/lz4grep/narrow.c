#include "lz4grep/narrow.h"

#include "core/base/bitmap.h"
#include "core/regex/node.h"

enum { NARROW_STREAMS = 4, SHORTEST_PART = 3, LONGEST_PART = 32, MOST_CHILDREN_TRIED = 256 };

const regex_node *narrow_part(arena *owner, const regex *pattern,
                              uint32_t (*streams)(const regex *pattern, const regex_node *tree),
                              const search_setting *options, cz_error *error) {
    const regex_node *tree = pattern->lines;
    const uint32_t most = options->route.code_width ? options->route.code_width : NARROW_STREAMS;
    regex_node best = {.kind = NODE_SEQUENCE}, part = best;
    if (!options->invert && tree->kind == NODE_SEQUENCE && streams(pattern, tree) > most) {
        // A window that slides along the sequence, and grows whenever it can.
        for (size_t end = 1; end <= tree->child_count && end <= MOST_CHILDREN_TRIED; end++) {
            part.child_count = tree->children[end - 1]->kind == NODE_CLASS ? part.child_count + 1 : 0;
            part.children = tree->children + end - part.child_count;
            while (part.child_count > LONGEST_PART || (part.child_count && streams(pattern, &part) > most)) {
                part.children++;
                part.child_count--;
            }
            best = part.child_count > best.child_count ? part : best;
        }
    }
    if (best.child_count < SHORTEST_PART) {
        error_set(
            error, ERROR_UNSUPPORTED,
            "narrow-first needs a sequence of more than %u streams with %d characters in a row that fit, "
            "and no -v",
            most, SHORTEST_PART);
        return NULL;
    }
    return arena_copy(owner, &best, 1, sizeof best);
}

typedef struct {
    const search_setting *options;
    const line_sink *next;
    const line_matcher *whole;
    void *scanner;
    uint64_t selected;
} filter;

static void see_opening(void *context, const uint8_t *text, size_t length) {
    const line_sink *next = ((const filter *)context)->next;
    if (next) {
        next->opening(next->context, text, length);
    }
}

static bool see_line_start(void *context, const uint8_t *text, size_t length, cz_error *error) {
    const filter *self = context;
    return self->whole->methods->feed(self->scanner, text, 0, length, &(line_tally){0}, error);
}

// `line` is a batch of one line.
static sink_status confirm(filter *self, const line_batch *line, cz_error *error) {
    const matcher_methods *methods = self->whole->methods;
    line_tally tally = {0};
    if (!methods->feed(self->scanner, line->text, line->begin, line->end - line->added_newline, &tally,
                       error) ||
        !methods->settle(self->scanner, line->added_newline, &tally, error)) {
        return SINK_FAILED;
    }
    methods->restart(self->scanner, 0);
    self->selected += tally.selected;
    if (!self->next) {
        return search_has_enough(self->options, self->selected) ? SINK_ENOUGH : SINK_MORE;
    }
    return tally.selected ? self->next->lines(self->next->context, line, error) : SINK_MORE;
}

static sink_status see_lines(void *context, const line_batch *batch, cz_error *error) {
    if (!batch->marks) {
        return confirm(context, batch, error);
    }
    sink_status status = SINK_MORE;
    line_batch line = {.text = batch->text, .end = batch->begin, .lines_before = batch->lines_before};
    for (size_t mark;
         status == SINK_MORE && (mark = bitmap_next(batch->marks, line.end, batch->end)) < batch->end;
         line.lines_before++) {
        line.begin = bitmap_after_last(batch->line_ends, line.end, mark);
        line.lines_before += bitmap_count(batch->line_ends, line.end, line.begin);
        line.end = mark + 1;
        line.offset = batch->offset + (line.begin - batch->begin);
        status = confirm(context, &line, error);
    }
    return status;
}

bool narrow_run(const pipeline_parts *part, line_matcher *whole, const search_setting *options,
                const line_sink *sink, search_result *result, cz_error *error) {
    if (sink_wants_context(sink)) {
        return error_set(error, ERROR_UNSUPPORTED, "narrow-first prints no context lines");
    }
    filter self = {options, sink, whole, whole->methods->scanner_new(whole, options->probe), 0};
    whole->methods->restart(self.scanner, 0);
    const line_sink candidates = {.context = &self,
                                  .opening = see_opening,
                                  .lines = see_lines,
                                  .line_start = sink ? NULL : see_line_start};
    const bool done = pipeline_run(part, options, &candidates, result, error);
    whole->methods->scanner_free(self.scanner);
    result->selected = self.selected;
    return done;
}
