// What the symbols that a program reads stand for: the bytes of the text, or an engine's codes for them.
#pragma once

#include "core/base/probe.h"
#include "core/bitstream/kernels.h"

struct class_graph;
struct char_streams;

// How class streams are computed.
typedef enum {
    CLASSES_LAZY,    // in the strips where a marker asks for them, in the quickest way
    CLASSES_LOOK_UP, // in every strip, by byte shuffles and bitmaps
    CLASSES_LOGIC,   // in every strip, by bit logic over transposed symbols (thesis 2.2 and 2.3)
} class_strategy;

typedef struct {
    class_strategy strategy;
    uint32_t width; // bits a symbol: 1, 2, 4 or 8
    bool is_text;
    byte_set used;          // the symbols that can occur
    uint8_t newline;        // 0 below 8 bits
    uint8_t symbol_of[256]; // for each byte that is a character by itself; for all, without `streams_of_set`
    plane_splitter *split;  // NULL at 8 bits
    probe_stage stage;      // that is charged for turning symbols into streams
    // If not NULL, symbols say more than their bytes do, and this finds a set's members among them.
    void (*streams_of_set)(struct class_graph *graph, char_set set, struct char_streams *streams);
} symbol_alphabet;

// Each byte stands for itself.
symbol_alphabet alphabet_of_text(void);
