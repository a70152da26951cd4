// A file's text as the matchers read it: in UTF-8, with LF ending its lines.
#pragma once

#include "core/format/encoding/encoding.h"
#include "core/format/source.h"

typedef struct {
    const char *converted_from;
    uint64_t replaced;
} recode_notes;

// Converts from `encoding`, unless that is NULL, and with `null_data` swaps NUL and LF. `text` and `notes`
// must outlive the source.
chunk_source *recode_source_new(chunk_source *text, const char *encoding, bool null_data,
                                recode_notes *notes);

void swap_nul_and_newline(uint8_t *text, size_t length);
void replace_nul_by_newline(uint8_t *to, const uint8_t *text, size_t length);
