// Looks at a text as it passes, for signs that the answer is not the one that was meant. It never changes
// one.
#pragma once

#include "core/format/archive/headers.h"
#include "core/format/encoding/encoding.h"

typedef struct {
    text_look look;
    bool is_not_utf8; // in some part; looked for only with `checks_utf8`
    bool ends_lines_in_cr;
    bool lacks_nul; // under -z: it has LF, and no NUL
    archive_kind archive;
    bool hides_compressed; // the archive has a member that was searched without being decoded
    const char *container; // as container_remark has it, of the text or of a member
    const char *remark;    // a reader's; see input.remark
} text_doubts;

static inline bool has_doubts(const text_doubts *self) {
    return self->look == LOOKS_UTF16 || self->is_not_utf8 || self->ends_lines_in_cr || self->lacks_nul ||
           self->hides_compressed || self->container || self->remark;
}

// Start from the first three fields.
typedef struct {
    text_doubts *doubts;
    bool null_data; // the text comes with NUL and LF swapped
    bool checks_utf8;
    _Atomic uint64_t checked;
    _Atomic bool found_foreign;
    uint64_t offset;
    bool has_line_end;
    uint8_t last_byte;
    // ARCHIVE_OPENING bytes are gathered from `wanted_at`: a header, or the start of the member after
    // `header`.
    uint64_t wanted_at, header_at;
    bool wants_content, is_over;
    member_header header;
    size_t gathered;
    uint8_t window[ARCHIVE_OPENING];
} text_watch;

// For each piece of the text, from any thread.
void watch_piece(text_watch *self, const uint8_t *text, size_t length);
// For each chunk that is not empty, in order.
void watch_chunk(text_watch *self, const uint8_t *text, size_t length, bool has_line_end);
void watch_end(text_watch *self);

// What the first bytes show, for an engine that has no more than those.
void watch_start(text_doubts *doubts, const uint8_t *text, size_t length);
