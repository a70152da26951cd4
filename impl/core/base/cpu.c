#include "core/base/cpu.h"

#include <sched.h>
#include <string.h>
#include <unistd.h>

#include "core/base/cgroup.h"

const char *isa_name(cpu_isa isa) {
    static const char *const names[ISA_END] = {
        [ISA_SCALAR] = "scalar", [ISA_AVX2] = "avx2", [ISA_AVX512] = "avx512"};
    return names[isa == ISA_BEST ? isa_best() : isa];
}

bool isa_from_name(const char *name, cpu_isa *isa, cz_error *error) {
    for (cpu_isa candidate = ISA_SCALAR; candidate < ISA_END; candidate++) {
        if (strcmp(name, isa_name(candidate)) == 0) {
            *isa = candidate;
            return true;
        }
    }
    return error_set(error, ERROR_USAGE, "unknown ISA '%s'; choose scalar, avx2 or avx512", name);
}

cpu_isa isa_widest(void) {
#ifdef CZGREP_EMULATE_SIMD
    return ISA_AVX512;
#elif defined(__x86_64__)
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi") ||
        !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("popcnt")) {
        return ISA_SCALAR;
    }
    const bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    return wide ? ISA_AVX512 : ISA_AVX2;
#else
    return ISA_SCALAR;
#endif
}

// The AVX-512 processors from before VBMI2, Skylake to Cooper Lake, lower their clock for 512-bit
// instructions. That costs the serial decoding beside the kernels more than the kernels gain.
cpu_isa isa_best(void) {
#if defined(__x86_64__) && !defined(CZGREP_EMULATE_SIMD)
    if (isa_widest() == ISA_AVX512 && !__builtin_cpu_supports("avx512vbmi2")) {
        return ISA_AVX2;
    }
#endif
    return isa_widest();
}

bool isa_available(cpu_isa isa) {
    return isa <= isa_widest();
}

uint32_t cpu_count(void) {
    cpu_set_t allowed;
    const int64_t usable = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                               ? CPU_COUNT(&allowed)
                               : sysconf(_SC_NPROCESSORS_ONLN);
    if (usable <= 1) {
        return 1;
    }
    const uint64_t quota = cgroup_cpus("");
    return quota < (uint64_t)usable ? (uint32_t)quota : (uint32_t)usable;
}
