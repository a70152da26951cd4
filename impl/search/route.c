#include "search/route.h"

#include "search/engines.h"

static bool take(route *chosen, const search_engine *engine, const char *reason) {
    chosen->engine = engine;
    snprintf(chosen->reason, sizeof chosen->reason, "%s", reason);
    return true;
}

bool route_choose(const regex *pattern, const search_options *options, input *from, format_kind format,
                  route *chosen, cz_error *error) {
    (void)pattern;
    chosen->options = *options;
    const search_engine *named = options->engine ? engine_named(options->engine) : NULL;
    if (named) {
        // An empty file is empty in every format.
        const bool empty = from->ended && from->peek_end == 0;
        return engine_fits(named, format, options) || empty
                   ? take(chosen, named, "named by --engine")
                   : error_set(error, ERROR_UNSUPPORTED, "engine %s does not read %s files", named->name,
                               format_name(format));
    }
    if (!format_has_reader(format) && engine_fits(engine_named("pipe"), format, options)) {
        return take(chosen, engine_named("pipe"), "only the system's decompressor reads this format");
    }
    for (size_t index = 0; engine_at(index); index++) {
        if (engine_fits(engine_at(index), format, options)) {
            return take(chosen, engine_at(index), "the fastest engine for this format and these options");
        }
    }
    return error_set(error, ERROR_UNSUPPORTED, "no engine reads %s files with these options",
                     format_name(format));
}
