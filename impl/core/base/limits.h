// Fits the number of threads to the process's limits, so that a search which fits on one thread fits on many.
#pragma once

#include <stdint.h>

// At most `wanted`, and at least 1. Under a limit on address space, it also makes all threads share one heap.
uint32_t threads_within_memory(uint32_t wanted);
// The same for threads that each have a file open.
uint32_t threads_within_descriptors(uint32_t wanted);
