#include "core/bitstream/vector_avx2.h"

#define KERNELS utf8_kernels_avx2
#define COPY checked_copy_avx2
#define COPY64 checked_copy64_avx2
#include "utf8grep/lane_template.h"

#include "utf8grep/kernel_template.h"
