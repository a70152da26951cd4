// Thesis 6.2.1: a long sequence that needs wide symbols is searched by a narrow part of it first. Only the
// blocks with a line that has that part are decoded further.
#pragma once

#include "core/pipeline/pipeline.h"

// The longest run of the pattern's characters that fits in options->route.code_width streams, or in 4. When
// there is none worth searching, or the whole pattern fits, that is ERROR_UNSUPPORTED.
const regex_node *narrow_part(arena *owner, const regex *pattern,
                              uint32_t (*streams)(const regex *pattern, const regex_node *tree),
                              const search_setting *options, cz_error *error);

// As pipeline_run with `part`, keeping the lines that the text matcher `whole` also selects.
bool narrow_run(const pipeline_parts *part, line_matcher *whole, const search_setting *options,
                const line_sink *sink, search_result *result, cz_error *error);
