// Numbers that the kernel publishes as text.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Reads `count` numbers after `label` from the first line of the file that starts so. Returns false if there
// are fewer, as when a limit is "max".
bool system_numbers(const char *path, const char *label, uint64_t *numbers, size_t count);
