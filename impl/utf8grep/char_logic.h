// The CC kernel as the thesis has it (4.2.3): each class of characters, and NonFinal, is a formula over the
// basis streams of the compressed bytes.
#pragma once

#include "lz4grep/bit_logic.h"
#include "utf8grep/char_table.h"

// Its two arrays are the codes that `table` gives, and the shapes of kernels.h.
bit_logic *char_logic_new(const regex *pattern, const char_table *table);
