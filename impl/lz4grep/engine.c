#include "lz4grep/engine.h"

#include "lz4grep/class_search.h"

static void *prepare(const regex *pattern, const search_options *options, cz_error *error) {
    return class_search_prepare(&byte_class_method, pattern, options, error);
}

const search_engine lz4grep_engine = {
    .name = "lz4grep",
    .formats = 1U << FORMAT_LZ4,
    .algorithms = class_search_algorithms,
    .has_twist = true,
    .prepare = prepare,
    .run = class_search_run,
    .free = class_search_free,
};
