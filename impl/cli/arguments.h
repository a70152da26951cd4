// What the programs' option parsers share.
#pragma once

#include "core/base/error.h"

// Turns a complaint of getopt_long, whose short options must begin with ':', into an error.
bool argument_known(int option, char *const *arguments, cz_error *error);
// A decimal number from `least` to `most`. `what` names it in the message.
bool argument_count(const char *text, const char *what, uint32_t least, uint32_t most, uint32_t *count,
                    cz_error *error);
// A positive number of bytes, up to 1G, with an optional K, M or G for powers of 1024.
bool argument_size(const char *text, const char *what, uint32_t *size, cz_error *error);
