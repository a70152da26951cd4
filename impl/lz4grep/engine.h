// LZ4 Grep (thesis 4.1): decompresses multiplexed byte-class streams instead of the text.
#pragma once

#include "lz4grep/class_search.h"

extern const search_engine lz4grep_engine;

// Multiplexed byte classes, which serve any LZ4 file.
extern const class_method byte_class_method;
