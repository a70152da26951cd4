#include "core/bitstream/vector_avx2.h"

#define KERNELS kernels_avx2
enum { TESTS_PER_TRANSPOSITION = 24 };

#include "core/bitstream/symbol_template.h"

#include "core/bitstream/stream_template.h"
