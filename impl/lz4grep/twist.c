#include "lz4grep/twist.h"

#include "core/regex/multiplex.h"

uint32_t narrowest_twist(uint32_t streams) {
    return streams <= 2 ? streams : streams <= 4 ? 4 : streams <= 8 ? 8 : 16;
}

uint32_t twist_for(uint32_t streams, uint32_t forced, cz_error *error) {
    const uint32_t width = forced ? forced : streams > 8 ? 8 : narrowest_twist(streams);
    if (width < streams) {
        error_set(error, ERROR_UNSUPPORTED,
                  "the pattern has %u class streams, more than twist width %u holds", streams, width);
        return 0;
    }
    return width;
}

symbol_alphabet twisted_alphabet(uint32_t code_count, uint32_t width, const search_setting *options) {
    return (symbol_alphabet){.strategy = rung_of(options->route.algorithm).classes,
                             .width = width,
                             .used = byte_set_range(0, code_count - 1),
                             .newline = NEWLINE_CODE,
                             .split = twist_kernels_for(options->isa)->untwist[width],
                             .stage = STAGE_UNTWIST};
}

void twist_codes(const search_setting *options, uint8_t *codes, uint32_t width, size_t count) {
    if (width < 8) {
        probe_enter(options->probe, STAGE_TWIST, count);
        twist_kernels_for(options->isa)->twist(codes, width, count);
    }
}
