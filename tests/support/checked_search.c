#include "tests/support/checked_search.h"

#include <string.h>

#include "core/base/bitmap.h"

typedef struct {
    const search_case *sample;
    bool invert;
    size_t next; // the first line of the oracle's that is not yet accounted for
    size_t opened;
    const char *fault;
} checker;

static void skip_unselected(checker *self) {
    const oracle_result *expected = &self->sample->expected;
    while (self->next < expected->line_count && expected->lines[self->next].selected == self->invert) {
        self->next++;
    }
}

static void check_line(checker *self, const uint8_t *text, size_t length, uint64_t offset, uint64_t number) {
    skip_unselected(self);
    if (self->next != number) {
        self->fault = "another line, or another line number";
        return;
    }
    const oracle_line *line = &self->sample->expected.lines[self->next++];
    const uint8_t *expected = self->sample->text.bytes + line->start;
    const size_t body = line->length - (expected[line->length - 1] == '\n');
    if (offset != line->start || length != body + 1 || memcmp(text, expected, body) != 0 ||
        text[body] != '\n') {
        self->fault = "another offset or text";
    }
}

static void see_opening(void *context, const uint8_t *text, size_t length) {
    checker *self = context;
    if (self->opened + length > self->sample->text.length ||
        memcmp(text, self->sample->text.bytes + self->opened, length) != 0) {
        self->fault = "another opening";
    }
    self->opened += length;
}

static sink_status see_lines(void *context, const line_batch *batch, cz_error *error) {
    (void)error;
    checker *self = context;
    uint64_t number = batch->lines_before;
    for (size_t begin = batch->begin; begin < batch->end && !self->fault; number++) {
        const size_t last = batch->marks ? bitmap_next(batch->line_ends, begin, batch->end) : batch->end - 1;
        if (batch->marks ? bitmap_has(batch->marks, last) : !batch->unselected) {
            check_line(self, batch->text + begin, last + 1 - begin, batch->offset + begin - batch->begin,
                       number);
        }
        begin = last + 1;
    }
    return self->fault ? SINK_ENOUGH : SINK_MORE;
}

static const char *or_default(const char *name) {
    return name ? name : "default";
}

search_verdict checked_search(const search_case *sample, const char *path, search_options options,
                              search_result *result) {
    const oracle_result *expected = &sample->expected;
    const uint64_t count =
        options.invert ? expected->line_count - expected->selected_count : expected->selected_count;
    options.regex = sample->pattern->options;
    // Invalid bytes may happen to spell a mark of UTF-16.
    options.reading.encoding = "none";
    checker lines = {.sample = sample, .invert = options.invert};
    const line_sink sink = {.context = &lines, .opening = see_opening, .lines = see_lines};
    search_result counted = {0}, printed = {0};
    cz_error error;
    search *searcher =
        search_new(&(regex_source){sample->pattern->text, sample->pattern->length}, 1, &options, &error);
    const bool done = searcher && search_file(searcher, path, NULL, &counted, &error) &&
                      search_file(searcher, path, &sink, &printed, &error);
    search_free(searcher);
    if (result) {
        *result = counted;
    }
    if (!done && error.kind == ERROR_UNSUPPORTED) {
        return SEARCH_UNSUPPORTED;
    }
    skip_unselected(&lines);
    const char *fault = !done                               ? error.message
                        : counted.selected != count         ? "another count"
                        : lines.fault                       ? lines.fault
                        : lines.next < expected->line_count ? "a line was not printed"
                        : printed.selected != count         ? "another count when printing"
                                                            : NULL;
    if (!fault) {
        return SEARCH_AGREES;
    }
    random_pattern_show(sample->pattern);
    fprintf(stderr,
            "%s: counted %llu of %llu, at line %zu of %zu bytes\n"
            "format %s engine %s matcher %s algorithm %s twist %u isa %s threads %u invert %d\n",
            fault, (unsigned long long)counted.selected, (unsigned long long)count, lines.next + 1,
            sample->text.length, format_name(counted.format), or_default(counted.engine),
            or_default(counted.matcher), or_default(options.route.algorithm), options.route.code_width,
            isa_name(options.isa), options.threads, options.invert);
    return SEARCH_DIFFERS;
}
