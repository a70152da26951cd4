// The commonest sequences of short_loop.h, in x86-64 assembly with AVX2 and BMI2: up to 14 literals, and one
// store for the match. The loop runs as fast as its instructions can be issued. Compilers turn the same C
// into a quarter more of them, and into a longer wait from one token to the next.
//
// Positions are absolute here: an address, times 8 unless the width is 8. The including file may define the
// WATCH_ macros, which add instructions and operands of its own.
#pragma once

#include "lz4grep/short_sequence.h"

#ifndef WATCH_LITERALS
#define WATCH_LITERALS // `token` is at `at`; it may change `token` and `spare`
#define WATCH_BEFORE(symbols,                                                                                \
                     bit) // the symbol at `bit` of the register ends the text so far; likewise `spare`
#define WATCH_SOURCE(symbols, end) // the one before bit `end` precedes the match's source; it may change both
#define WATCH_BYTES                // at width 8, the same two precede `literals` and `last` by -`offset`
#define WATCH_ASIDE                // instructions that are only jumped to
#define WATCH_OUTPUTS
#define WATCH_INPUTS
#endif

#define TOKENS_4(token)                                                                                      \
    TOKEN_LENGTH(token), TOKEN_LENGTH((token) + 1), TOKEN_LENGTH((token) + 2), TOKEN_LENGTH((token) + 3)
#define TOKENS_16(token) TOKENS_4(token), TOKENS_4((token) + 4), TOKENS_4((token) + 8), TOKENS_4((token) + 12)
#define TOKENS_64(token)                                                                                     \
    TOKENS_16(token), TOKENS_16((token) + 16), TOKENS_16((token) + 32), TOKENS_16((token) + 48)
#define TOKEN_LENGTH(token) ((token) >= 0xF0 ? 0xFF : (token) / 16 + (token) % 16 + LZ4_MIN_MATCH)

static const struct {
    uint32_t length[256]; // by token, the symbols that it promises; too many if it has over 14 literals
    uint32_t factor[8];
} common_tables = {{TOKENS_64(0), TOKENS_64(64), TOKENS_64(128), TOKENS_64(192)}, {SHIFT_FACTORS}};

// One instruction a line reads best.
// clang-format off

// Sets `literals` to their number, and `length`, `offset` and `next`. It leaves at a sequence that is not common.
// It also asks for the bytes that the next step will classify.
#define COMMON_PARSE(check_floor)                                   \
    "movzbl (%[at]), %k[token]\n"                                   \
    "prefetcht1 16384(%[at])\n"                                     \
    "rorx   $4, %k[token], %k[spare]\n"                             \
    "movzbl %b[spare], %k[literals]\n"                              \
    "lea    (%[at],%[literals]), %[next]\n"                         \
    "movzwl 1(%[next]), %k[offset]\n"                               \
    "movzbl 3(%[next]), %k[length]\n"                               \
    "cmp    $0xF0000000, %k[spare]\n"                               \
    "cmovb  %k[zero], %k[length]\n"                                 \
    "sbb    $-4, %[next]\n"                                         \
    "add    (%[tables],%[token],4), %k[length]\n"                   \
    "cmp    %k[length], %k[offset]\n"                               \
    "jb     9f\n"                                                   \
    "cmp    %[longest], %k[length]\n"                               \
    "ja     9f\n"                                                   \
    "imul   $-%c[unit], %[offset], %[offset]\n"                     \
    check_floor                                                     \
    WATCH_LITERALS

// From here on `offset` is negative, and in positions.
#define COMMON_CHECK_FLOOR                                          \
    "lea    (%[last],%[offset]), %[spare]\n"                        \
    "cmp    %[lowest], %[spare]\n"                                  \
    "jl     9f\n"

// Sets `at` to the literals' symbols, `token` to the number of bits in `kept`, and clears its others.
#define COMMON_LITERALS                                             \
    "lea    (%[twisted],%[at],%c[unit]), %[at]\n"                   \
    "shrx   %[three], %[at], %[spare]\n"                            \
    "and    $7, %k[at]\n"                                           \
    "shrx   %[at], (%[spare]), %[at]\n"                             \
    "bzhi   %[three], %[last], %[token]\n"                          \
    WATCH_BEFORE("%[kept]", "%[token]")                             \
    "add    %[unit], %k[token]\n"                                   \
    "bzhi   %[token], %[kept], %[kept]\n"

// Width 1: a register holds the whole sequence.
#define COMMON_BITS                                                 \
    COMMON_LITERALS                                                 \
    "lea    1(%[last],%[offset]), %[offset]\n"                      \
    "shrx   %[three], %[offset], %[spare]\n"                        \
    "and    $7, %k[offset]\n"                                       \
    "shrx   %[offset], (%[spare]), %[offset]\n"                     \
    "xor    %[offset], %[at]\n"                                     \
    "bzhi   %[literals], %[at], %[at]\n"                            \
    "xor    %[offset], %[at]\n"                                     \
    "shlx   %[token], %[at], %[at]\n"                               \
    "or     %[at], %[kept]\n"                                       \
    "shrx   %[three], %[last], %[spare]\n"                          \
    "mov    %[kept], (%[spare])\n"                                  \
    "add    %[length], %[last]\n"                                   \
    "lea    -1(%[token],%[length]), %k[token]\n"                    \
    "and    $-8, %k[token]\n"                                       \
    "shrx   %[token], %[kept], %[kept]\n"

// Widths 2 and 4: put_sequence, in registers `v`mm. A wider load would more often wait for a recent store.
#define COMMON_PACKED(v)                                            \
    COMMON_LITERALS                                                 \
    "shlx   %[token], %[at], %[at]\n"                               \
    "or     %[kept], %[at]\n"                                       \
    "lea    (%[token],%[literals],%c[unit]), %k[literals]\n"        \
    "shrx   %[three], %[last], %[spare]\n"                          \
    "lea    7(%[offset],%[spare],8), %[offset]\n"                   \
    "shrx   %[three], %[offset], %[token]\n"                        \
    "and    $7, %k[offset]\n"                                       \
    "vpbroadcastd 1024(%[tables],%[offset],4), %%" v "mm0\n"        \
    "vpmulhuw -2(%[token]), %%" v "mm0, %%" v "mm1\n"               \
    "vpmullw (%[token]), %%" v "mm0, %%" v "mm0\n"                  \
    "vpor   %%" v "mm1, %%" v "mm0, %%" v "mm0\n"                   \
    "vmovdqu %%" v "mm0, (%[spare])\n"                              \
    "lea    (%[last],%[length],%c[unit]), %[last]\n"                \
    "shrx   %[three], %[last], %[kept]\n"                           \
    "movzbl (%[kept]), %k[kept]\n"                                  \
    "vmovq  %%xmm0, %[length]\n"                                    \
    "xor    %[length], %[at]\n"                                     \
    "bzhi   %[literals], %[at], %[at]\n"                            \
    "xor    %[length], %[at]\n"                                     \
    "mov    %[at], (%[spare])\n"                                    \
    WATCH_SOURCE("%[length]", "%[literals]")

// Width 8: put_bytes.
#define COMMON_BYTES                                                \
    "vmovdqu (%[twisted],%[at]), %%xmm0\n"                          \
    "vmovdqu %%xmm0, 1(%[last])\n"                                  \
    "add    %[last], %[literals]\n"                                 \
    "add    %[length], %[last]\n"                                   \
    WATCH_BYTES                                                     \
    "vmovdqu 1(%[literals],%[offset]), %%ymm0\n"                    \
    "vmovdqu 33(%[literals],%[offset]), %%ymm1\n"                   \
    "vmovdqu %%ymm0, 1(%[literals])\n"                              \
    "vmovdqu %%ymm1, 33(%[literals])\n"

#define COMMON_LOOP(copy, width, most, check_floor)                                                         \
    __asm__ volatile(                                                                                       \
        ".p2align 6\n"                                                                                      \
        "1:" COMMON_PARSE(check_floor) copy                                                                 \
        "mov    %[next], %[at]\n"                                                                           \
        "cmp    %[stop], %[next]\n"                                                                         \
        "jb     1b\n"                                                                                       \
        WATCH_ASIDE                                                                                         \
        "9:\n"                                                                                              \
        : [at] "+&r"(at), [last] "+&r"(last), [kept] "+&r"(kept), [token] "=&r"(token),                     \
          [literals] "=&r"(literals), [length] "=&r"(length), [offset] "=&r"(offset), [next] "=&r"(next),   \
          [spare] "=&r"(spare) WATCH_OUTPUTS                                                                \
        : [twisted] "r"(twisted), [tables] "r"(&common_tables), [three] "r"(UINT64_C(3)), [zero] "rm"(0),   \
          [stop] "rm"(stop), [lowest] "rm"(lowest), [unit] "i"((width) == 8 ? 1 : (width)),                 \
          [longest] "i"(most), [ones] "i"((1 << (width)) - 1) WATCH_INPUTS                                  \
        : "memory", "cc", "xmm0", "xmm1")

// clang-format on

#define COMMON_LOOPS(copy, width, most)                                                                      \
    if (near_floor) {                                                                                        \
        COMMON_LOOP(copy, width, most, COMMON_CHECK_FLOOR);                                                  \
    } else {                                                                                                 \
        COMMON_LOOP(copy, width, most, "");                                                                  \
    }

// Copies sequences while they start before `stop`, and returns the first that is not common. at < stop.
ALWAYS_INLINE const uint8_t *put_common_sequences(short_writer *self, const uint8_t *at, const uint8_t *stop,
                                                  bool near_floor, inspector *watcher, uint32_t width) {
    (void)watcher;
    const size_t scale = width == 8 ? 1 : 8, origin = (uintptr_t)self->out * scale;
    const size_t twisted = (uintptr_t)self->literals * scale + (1 - (uintptr_t)self->first) * unit_of(width);
    const size_t lowest = origin + self->lowest;
    size_t last = origin + self->last, kept = self->kept, token, literals, length, offset, next, spare;
    if (width == 1) {
        COMMON_LOOPS(COMMON_BITS, 1, BITS_PER_ACCESS)
    } else if (width == 2) {
        COMMON_LOOPS(COMMON_PACKED("x"), 2, (128 - 8) / 2)
    } else if (width == 4) {
        COMMON_LOOPS(COMMON_PACKED("y"), 4, (256 - 8) / 4)
    } else {
        COMMON_LOOPS(COMMON_BYTES, 8, BYTE_SHORT_MATCH)
    }
    self->last = last - origin;
    self->kept = kept;
    return at;
}
