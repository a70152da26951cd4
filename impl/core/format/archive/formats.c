// zip and 7z as one text: that of their members, in order, each in UTF-8 and starting a line.
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/format/archive/members.h"
#include "core/format/encoding/recode.h"
#include "core/format/stream/stream_source.h"

typedef struct {
    stream_decoder base;
    source_options options;
    member_walk *walk;
    member_text current; // its text is NULL between members
    bool has_text, line_is_open, owes_line_end;
    chunk_source *stored; // of a member that is converted, and
    layer *converted;
    recode_notes notes;
} joiner;

static void end_member(joiner *self) {
    if (self->converted) {
        source_free(layer_source(self->converted));
        source_free(self->stored);
    }
    self->converted = NULL;
    self->current.text = NULL;
}

static bool begin_member(joiner *self, cz_error *error) {
    const text_form form = {self->options.form.encoding, self->options.form.obeys_marks, false};
    const uint8_t *bytes;
    size_t count;
    if (!input_peek(self->current.text, 4, &bytes, &count, error)) {
        return false;
    }
    if (form.encoding || (form.obeys_marks && marked_encoding(bytes, count))) {
        self->stored = format_open(FORMAT_PLAIN, self->current.text, &self->options);
        self->converted = layer_new(recode_source_new(self->stored, &form, &self->notes), NULL);
        self->current.text = layer_text(self->converted);
        uint8_t mark[3];
        return input_peek(self->current.text, sizeof mark, &bytes, &count, error) &&
               (!self->has_text || !form.obeys_marks || count < sizeof mark ||
                memcmp(bytes, "\xEF\xBB\xBF", sizeof mark) != 0 ||
                input_read(self->current.text, mark, sizeof mark, &count, error));
    }
    return true;
}

static task_status next_text(joiner *self, uint8_t *to, size_t room, size_t *count, cz_error *error) {
    if (!self->current.text) {
        const task_status status = member_walk_next(self->walk, &self->current, error);
        self->owes_line_end = self->line_is_open;
        return status == TASK_NONE                              ? TASK_LAST
               : status == TASK_OK && begin_member(self, error) ? TASK_OK
                                                                : TASK_FAILED;
    }
    const uint8_t line_end = self->options.form.null_data ? '\0' : '\n';
    if (self->owes_line_end) {
        self->owes_line_end = self->line_is_open = false;
        *to = line_end;
        *count = 1;
    } else if (!input_read_some(self->current.text, to, room, count, error)) {
        *count = 0;
        return TASK_FAILED;
    } else if (*count) {
        self->has_text = true;
        self->line_is_open = to[*count - 1] != line_end;
    } else {
        end_member(self);
    }
    return TASK_OK;
}

static task_status decode(stream_decoder *base, uint8_t *to, size_t room, size_t *count, cz_error *error) {
    joiner *self = (joiner *)base;
    const task_status status = next_text(self, to, room, count, error);
    if (status == TASK_FAILED && *self->current.name) {
        error_append(error, " (in %s)", self->current.name);
    }
    return status;
}

static void free_joiner(stream_decoder *base) {
    joiner *self = (joiner *)base;
    end_member(self);
    member_walk_free(self->walk);
    free(self);
}

static chunk_source *open_source(input *from, const source_options *options) {
    joiner *self = memory_new(1, sizeof *self);
    *self = (joiner){.base = {decode, free_joiner},
                     .options = *options,
                     .walk = member_walk_new(from, MEMBER_WANTED, NULL, options)};
    return stream_source_new(&self->base, from, options);
}

// A zip archive is read from its end, so a program that unpacks or runs it may stand before it.
static bool bid_for_zip(input *from, const format_clues *clues, format_bid *bid, cz_error *error) {
    enum { TAIL = 1024 };
    uint8_t tail[TAIL];
    size_t count = 0;
    if (clues->named && from->regular &&
        !input_read_at(from, from->size > TAIL ? from->size - TAIL : 0, tail, TAIL, &count, error)) {
        return false;
    }
    *bid = count && memmem(tail, count, "PK\5\6\0", 5) ? BID_FALLBACK : BID_NONE;
    return true;
}

const file_format zip_format = {.name = "zip",
                                .suffixes = SUFFIXES(".zip", ".jar", ".war"),
                                .signatures = SIGNATURES({"PK\3\4", 4, 3, 0}, {"PK\5\6", 4, 4, 0},
                                                         {"PK\7\10PK\3\4", 8, 8, 0}, {"PK00PK\3\4", 8, 8, 0}),
                                .bid = bid_for_zip,
                                .open = open_source,
                                .is_archive = true};

const file_format seven_zip_format = {.name = "7z",
                                      .suffixes = SUFFIXES(".7z"),
                                      .signatures = SIGNATURES({"7z\xBC\xAF\x27\x1C", 6, 4, 0}),
                                      .open = open_source,
                                      .is_archive = true};
