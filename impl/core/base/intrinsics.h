// The x86 intrinsics, or their portable stand-ins from SIMDe in the emulated test build.
#pragma once

#ifdef CZGREP_EMULATE_SIMD
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
#else
#include <immintrin.h>
#endif
