// Template: lz4_walk with the plain copies of word_copy.h.
#pragma once

#include "core/format/lz4/word_copy.h"

#define LZ4_WALK_HAS_NO_SHORT_LOOP

typedef word_copy copy_state;
#define copy_begin word_copy_begin
#define copy_written word_copy_written
#define copy_literals word_copy_literals
#define copy_match word_copy_match
