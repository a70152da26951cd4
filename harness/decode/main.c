// czbench-decode: `czbench decode` as a program of its own. czbench loads more libraries than czgrep, and a
// bound that pays for those is no bound.
#include <stdio.h>

#include "harness/decode/decode.h"

int main(int argc, char **argv) {
    cz_error error;
    if (decode_run(argc, argv, &error)) {
        return 0;
    }
    error_print(stderr, "czbench-decode", &error);
    return 2;
}
