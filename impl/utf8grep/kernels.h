// The inner loops of utf8grep, one table an ISA.
#pragma once

#include "utf8grep/char_table.h"

// What a byte is to the character around it. ASCII has none of these.
enum { SHAPE_NONFINAL = 1, SHAPE_NONINITIAL = 2, SHAPE_INVALID = 0x80 };

// An lz4_copy that returns LZ4_DECLINED if a literal run is not whole characters, or if a match's source does
// not begin and end between characters. `shapes` goes with `literals`.
typedef lz4_status checked_copy(lz4_cursor *cursor, const uint8_t *literals, const uint8_t *shapes,
                                size_t stop, uint32_t width);

checked_copy checked_copy64_scalar, checked_copy64_avx2;

typedef struct {
    // Gives each well-formed character of several bytes its codes and its shapes. `starts` marks lead bytes
    // before a continuation byte. `codes` is filled for the other bytes already.
    void (*classify)(const char_table *table, const uint8_t *bytes, const uint64_t *starts, size_t words,
                     uint8_t *codes, uint8_t *shapes);
    checked_copy *copy, *copy64;
} utf8_kernels;

extern const utf8_kernels utf8_kernels_scalar, utf8_kernels_avx2;
