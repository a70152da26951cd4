#define KERNELS utf8_kernels_avx2
#define COPY64 checked_copy64_avx2
#include "utf8grep/kernel_template.h"
