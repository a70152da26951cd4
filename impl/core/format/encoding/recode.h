// A file's text as the matchers read it: in UTF-8, with LF ending its lines.
#pragma once

#include "core/format/encoding/encoding.h"
#include "core/format/source.h"

typedef struct {
    const char *converted_from;
    uint64_t replaced;
} recode_notes;

// A text that needs no change passes through, and is still produced in parallel. `text` and `notes` must
// outlive the source.
chunk_source *recode_source_new(chunk_source *text, const text_form *form, recode_notes *notes);

void swap_nul_and_newline(uint8_t *text, size_t length);
void replace_nul_by_newline(uint8_t *to, const uint8_t *text, size_t length);
