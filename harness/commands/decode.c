#include "harness/decode/decode.h"
#include "harness/commands/commands.h"

verdict command_decode(workspace *space, int argc, char **argv, cz_error *error) {
    (void)space;
    return decode_run(argc, argv, error) ? VERDICT_GOOD : VERDICT_ERROR;
}
