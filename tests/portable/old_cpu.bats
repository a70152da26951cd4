#!/usr/bin/env bats
# The one x86-64 binary, under qemu, on CPUs without AVX2 and without AVX-512.

load ../cli/common

@test "every engine and compressor runs on the kernels that the CPU has" {
    [ "$(uname -m)" = x86_64 ] || skip 'this is no x86-64 build'
    sample_text 3000 >text
    store_in_all_formats
    grep -n needle text >expected
    for cpu in qemu64:scalar Nehalem:scalar SandyBridge:scalar Haswell:avx2; do
        emulated() { qemu-x86_64 -cpu "${cpu%:*}" "$(command -v "$1")" "${@:2}" 2> >(grep -v '^qemu-x86_64: warning' >&2); }
        emulated czgrep --version | grep -x "isa: ${cpu#*:}"
        for route in "${ENGINES_AND_FILES[@]}"; do
            emulated czgrep -n --engine "${route%:*}" needle "${route#*:}" | cmp - expected
        done
        [ "$(emulated czgrep -c '\w\s\p{Han}' text.lz4)" = 2572 ]
        for format in utf8-lz4 lz1 repair; do
            emulated czpack --format $format -c text | czpack -dc | cmp - text
        done
        run -2 emulated czgrep --isa avx512 x text
    done
}
