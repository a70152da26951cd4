#define KERNELS utf8_kernels_scalar
#include "utf8grep/kernel_template.h"
