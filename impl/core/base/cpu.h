// What this CPU can run.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/base/error.h"

// CZGREP_EMULATE_SIMD builds the AVX2 and AVX-512 kernels on SIMDe, to test them on any CPU.
#if defined(__x86_64__) || defined(CZGREP_EMULATE_SIMD)
#define HAVE_SIMD_KERNELS 1
#else
#define HAVE_SIMD_KERNELS 0
#endif

typedef enum {
    ISA_BEST,   // the set that is fastest on this CPU
    ISA_SCALAR, // portable C
    ISA_AVX2,   // with BMI1, BMI2 and POPCNT
    ISA_AVX512, // F, BW, DQ and VL, on top of ISA_AVX2
    ISA_END,
} cpu_isa;

// "scalar", "avx2" or "avx512"; ISA_BEST has the name of the set that it stands for.
const char *isa_name(cpu_isa isa);
bool isa_from_name(const char *name, cpu_isa *isa, cz_error *error);
bool isa_available(cpu_isa isa);
cpu_isa isa_widest(void);
cpu_isa isa_best(void);

// The CPUs that this process may use, by its affinity mask and its cgroup's quota.
uint32_t cpu_count(void);
