// The inner loops of utf8grep, one table an ISA.
#pragma once

#include "core/format/lz4/decoder.h"
#include "utf8grep/char_table.h"

// What a byte is to the character around it. ASCII has none of these.
enum { SHAPE_NONFINAL = 1, SHAPE_NONINITIAL = 2, SHAPE_INVALID = 0x80 };

// An lz4_copy that returns LZ4_DECLINED if a literal run is not whole characters, or if a match's source does
// not begin and end between characters. `shapes` goes with `literals`.
typedef lz4_status checked_copy(lz4_cursor *cursor, const uint8_t *literals, const uint8_t *shapes,
                                size_t stop, uint32_t width);

checked_copy checked_copy_scalar, checked_copy_avx2, checked_copy64_scalar, checked_copy64_avx2;

// The most bytes of one call of `classify`.
enum { MOST_CLASSIFIED = LZ4_STEP_SIZE + 256 };

typedef struct {
    // Gives all bytes their shapes, and each well-formed character of several bytes its codes. `codes` is
    // filled from table->ascii already. `count` is a multiple of 64. The arrays are padded like a buffer.
    void (*classify)(const char_table *table, const uint8_t *bytes, size_t count, uint8_t *codes,
                     uint8_t *shapes);
    checked_copy *copy, *copy64;
} utf8_kernels;

extern const utf8_kernels utf8_kernels_scalar, utf8_kernels_avx2, utf8_kernels_avx512;
