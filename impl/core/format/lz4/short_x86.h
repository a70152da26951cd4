// The loop over an LZ4 block's short sequences, for bytes, in x86-64 assembly with AVX2 and BMI2.
//
// Its speed is the time from one token to the next, not that of the copies. So both bytes that may be the
// next token are loaded at once, and a conditional move picks one: 7 cycles. Compilers turn the same C into
// a third more instructions, and measured 15% slower.
#pragma once

#include "core/base/bits.h"
#include "core/base/hash/xxh32_lanes.h"

// A sequence that it takes has at most this many bytes, and makes at most so many for each of them.
enum { X86_LONGEST_SEQUENCE = 37, X86_GROWTH = 32 };

// One instruction a line reads best.
// clang-format off

// `token` is at `at`, and the offset stands `place` bytes after `at + literals`. Sets `next` and
// `next_token`, and the match's `length`, `source` and `target`.
#define X86_PARSE(place, check_floor)                               \
    "and    $15, %k[token]\n"                                       \
    "movzbl " place "+2(%[at],%[literals]), %k[length]\n"           \
    "movzbl " place "+3(%[at],%[literals]), %k[next_token]\n"       \
    "movzwl " place "(%[at],%[literals]), %k[offset]\n"             \
    "lea    (%[at],%[literals]), %[next]\n"                         \
    "cmp    $15, %k[token]\n"                                       \
    "cmovb  %k[length], %k[next_token]\n"                           \
    "cmovb  %k[zero], %k[length]\n"                                 \
    "sbb    $-3-" place ", %[next]\n"                               \
    "lea    4(%[token],%[length]), %k[length]\n"                    \
    "cmp    %k[length], %k[offset]\n"                               \
    "jb     9f\n"                                                   \
    "add    %[to], %[literals]\n"                                   \
    "neg    %[offset]\n"                                            \
    check_floor

// From here on `literals` is where the match goes, and `offset` is negative.
#define X86_CHECK_FLOOR                                             \
    "lea    (%[literals],%[offset]), %[token]\n"                    \
    "cmp    %[floor], %[token]\n"                                   \
    "jl     9f\n"

#define X86_COPY_64(from)                                           \
    "vmovdqu " from "(%[literals],%[offset]), %%ymm0\n"             \
    "vmovdqu " from "+32(%[literals],%[offset]), %%ymm1\n"          \
    "vmovdqu %%ymm0, " from "(%[literals])\n"                       \
    "vmovdqu %%ymm1, " from "+32(%[literals])\n"

// One round of XXH32, as xxh32_lanes.h describes it. The loop waits for its loads, and leaves the vector units idle.
#define X86_ROUND(from)                                             \
    "vpmulld " from "(%[hashed]), %[second], %%xmm0\n"              \
    "vpmulld %[sum], %[shifted], %%xmm1\n"                          \
    "vpsrld $19, %[sum], %[sum]\n"                                  \
    "vpaddd %%xmm0, %%xmm1, %%xmm1\n"                               \
    "vpmulld %[sum], %[first], %[sum]\n"                            \
    "vpaddd %%xmm1, %[sum], %[sum]\n"

// Label 1 takes a sequence of up to 14 literals and a match of up to 64 bytes. Label 4 takes up to 32
// literals, and label 5 a match of up to 128 bytes.
#define X86_LOOP(check_floor, hash)                                 \
    "movzbl (%[at]), %k[token]\n"                                   \
    ".p2align 5\n"                                                  \
    "1: cmp $0xF0, %k[token]\n"                                     \
    "jae    4f\n"                                                   \
    "shrx   %k[four], %k[token], %k[literals]\n"                    \
    "vmovdqu 1(%[at],%[shift]), %%xmm0\n"                           \
    "vmovdqu %%xmm0, (%[to])\n"                                     \
    X86_PARSE("1", check_floor)                                     \
    "2: cmp $64, %k[length]\n"                                      \
    "ja     5f\n"                                                   \
    "3:" X86_COPY_64("0") hash                                      \
    "lea    (%[literals],%[length]), %[to]\n"                       \
    "mov    %[next], %[at]\n"                                       \
    "mov    %k[next_token], %k[token]\n"                            \
    "cmp    %[end], %[next]\n"                                      \
    "jb     1b\n"                                                   \
    "jmp    9f\n"                                                   \
    "4: movzbl 1(%[at]), %k[literals]\n"                            \
    "add    $15, %k[literals]\n"                                    \
    "cmp    $32, %k[literals]\n"                                    \
    "ja     9f\n"                                                   \
    "vmovdqu 2(%[at],%[shift]), %%ymm0\n"                           \
    "vmovdqu %%ymm0, (%[to])\n"                                     \
    X86_PARSE("2", check_floor)                                     \
    "jmp    2b\n"                                                   \
    "5: cmp $128, %k[length]\n"                                     \
    "ja     9f\n"                                                   \
    X86_COPY_64("64")                                               \
    "jmp    3b\n"                                                   \
    "9:\n"

#define X86_OUTPUTS                                                                                         \
    [at] "+&r"(at), [to] "+&r"(*to), [token] "=&r"(token), [next_token] "=&r"(next_token),                  \
    [literals] "=&r"(literals), [length] "=&r"(length), [offset] "=&r"(offset), [next] "=&r"(next)
#define X86_INPUTS [end] "rm"(end), [floor] "rm"(floor), [shift] "r"(shift), [zero] "rm"(0), [four] "r"(4)

#define X86_RUN(check_floor)                                                                                \
    __asm__ volatile(X86_LOOP(check_floor, "") : X86_OUTPUTS : X86_INPUTS : "memory", "cc", "xmm0", "xmm1")

#define X86_RUN_HASHING                                                                                     \
    __asm__ volatile(X86_LOOP("", X86_ROUND("0") X86_ROUND("16") "add $32, %[hashed]\n")                    \
        : X86_OUTPUTS, [hashed] "+&r"(rider->text), [sum] "+&x"(rider->sum)                                 \
        : X86_INPUTS, [first] "x"(first), [shifted] "x"(first << 13),                                       \
          [second] "x"((xxh32_stripe){0} + XXH32_PRIME_2)                                                   \
        : "memory", "cc", "xmm0", "xmm1")

// clang-format on

typedef struct {
    const uint8_t *text;
    xxh32_stripe sum;
} x86_rider;

// Copies sequences to `*to` while they start before `end`, and returns the first that is not short, or
// that overlaps its source. at < end. A byte's literal lies `shift` bytes after it. `floor` is as far back
// as a match may reach, or NULL if none can reach too far. It may write 64 bytes past its text. With a
// `rider` it may also hash 32 bytes for each sequence.
ALWAYS_INLINE const uint8_t *x86_short_sequences(const uint8_t *at, const uint8_t *end, uintptr_t shift,
                                                 uint8_t **to, const uint8_t *floor, x86_rider *rider) {
    size_t token, next_token, literals, length, offset, next;
    if (floor) {
        X86_RUN(X86_CHECK_FLOOR);
    } else if (rider) {
        const xxh32_stripe first = (xxh32_stripe){0} + XXH32_PRIME_1;
        X86_RUN_HASHING;
    } else {
        X86_RUN("");
    }
    return at;
}
