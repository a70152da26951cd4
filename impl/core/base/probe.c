#include "core/base/probe.h"

const char *probe_stage_name(probe_stage stage) {
    static const char *const names[STAGE_END] = {
        [STAGE_OTHER] = "other",       [STAGE_READ] = "read",       [STAGE_TOKENS] = "tokens",
        [STAGE_CLASSES] = "classes",   [STAGE_TWIST] = "twist",     [STAGE_COPY] = "copy",
        [STAGE_CHECKSUM] = "checksum", [STAGE_UNTWIST] = "untwist", [STAGE_TRANSPOSE] = "transpose",
        [STAGE_GREP] = "grep",         [STAGE_LINES] = "lines",
    };
    return names[stage];
}
