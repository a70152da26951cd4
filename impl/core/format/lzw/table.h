// LZW's strings, decoded twelve bytes at a time, where following each entry's chain would go byte by byte.
#pragma once

#include "core/format/lzw/lzw.h"

enum { LZW_PIECE = 12 };

// A string is cut into pieces from its start. An entry holds the last one.
typedef struct {
    uint8_t last_piece[LZW_PIECE];
    uint16_t length;
    uint16_t front; // the entry for all before the last piece
} lzw_entry;

typedef struct {
    lzw_entry entries[LZW_CODES];
    uint8_t first_byte[LZW_CODES];
} lzw_table;

// Release it with free().
lzw_table *lzw_table_new(void);
// Makes the entries of a batch that grows.
void lzw_table_add(lzw_table *self, const lzw_batch *growing);
// Takes codes off the batch while their strings fit, and returns the length of those. `to` is padded like a
// buffer.
size_t lzw_table_write(const lzw_table *self, lzw_batch *batch, uint8_t *to, size_t room);
