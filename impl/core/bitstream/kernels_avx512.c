#include "core/bitstream/vector_avx512.h"

#define KERNELS kernels_avx512
enum { TESTS_PER_TRANSPOSITION = 24 };

#include "core/bitstream/symbol_template.h"

#include "core/bitstream/stream_template.h"
