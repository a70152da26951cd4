// The tables that aho_corasick and backward_oracle build.
#pragma once

#include <stdint.h>

// A state is the index of its row. Bytes that no string has share column 0.
typedef struct {
    uint8_t column_of[256];
    uint32_t columns, rows, window;
    uint32_t next[];
} automaton;

// In Aho-Corasick: a string ends at the state that this leads to.
#define ACCEPTS UINT32_C(0x80000000)
