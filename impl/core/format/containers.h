// Files that may compress pieces of their text further in, such as Parquet. They are searched as they stand.
#pragma once

#include <stddef.h>
#include <stdint.h>

// A static sentence that names the format of a file that starts so, or NULL.
const char *container_remark(const uint8_t *start, size_t length);
