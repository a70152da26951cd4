#include "decompress/engine.h"

#include "core/pipeline/text_search.h"

const search_engine plain_engine = {
    .name = "plain",
    .formats = 1U << FORMAT_PLAIN,
    .algorithms = (const char *const[]){CLASS_RUNGS, NULL},
    .has_text = true,
    .has_matchers = true,
    .prepare = text_search_prepare,
    .run = text_search_run,
    .free = text_search_free,
};

const search_engine decompress_engine = {
    .name = "decompress",
    .formats = (1U << FORMAT_END) - 1,
    .algorithms = (const char *const[]){LZ4_RUNGS, "liblz4", NULL},
    .has_text = true,
    .has_matchers = true,
    .prepare = text_search_prepare,
    .run = text_search_run,
    .free = text_search_free,
};
