// The state of an access point inside a gzip member. The member's last text, up to 32 KiB, follows it.
#pragma once

#include <stdint.h>

typedef struct {
    uint32_t crc, length; // of the member's text so far
} gzip_point;
