#define KERNELS utf8_kernels_scalar
#define COPY64 checked_copy64_scalar
#include "utf8grep/kernel_template.h"
