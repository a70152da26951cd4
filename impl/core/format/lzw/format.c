#include "core/format/file_format.h"
#include "core/format/lzw/lzw.h"

const file_format lzw_format = {.name = "lzw",
                                .suffixes = SUFFIXES(".Z"),
                                .signatures = SIGNATURES({"\x1F\x9D", 2, 2, 0}),
                                .open = lzw_source_new};
