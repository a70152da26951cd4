#include "core/format/file_format.h"
#include "core/format/grammar/expansion.h"
#include "core/format/lzw/lzw.h"

static bool glimpse(const input *from, buffer *start) {
    return grammar_glimpse(lzw_grammar_new, from, start);
}

const file_format lzw_format = {.name = "lzw",
                                .suffixes = SUFFIXES(".Z"),
                                .signatures = SIGNATURES({"\x1F\x9D", 2, 2, 0}),
                                .open = lzw_source_new,
                                .glimpse = glimpse};
