// The inspections of alignment.h, as instructions for lz4grep/common_loop_x86.h. A NonFinal symbol at an edge
// is rare, so it is noted out of line.
#pragma once

// clang-format off
#define WATCH_LITERALS                                              \
    "and    $0xF0, %k[token]\n"                                     \
    "add    %[forbidden], %[token]\n"                               \
    "mov    %[shapes], %[spare]\n"                                  \
    "vmovdqu (%[spare],%[at]), %%xmm0\n"                            \
    "vpand  (%[token]), %%xmm0, %%xmm0\n"                           \
    "vpor   %%xmm0, %[literal_faults], %[literal_faults]\n"

#define WATCH_BEFORE(symbols, bit)                                  \
    "shrx   " bit ", " symbols ", %[spare]\n"                       \
    "inc    %k[spare]\n"                                            \
    "test   %[ones], %k[spare]\n"                                   \
    "jz     4f\n"                                                   \
    "2:\n"

#define WATCH_SOURCE(symbols, end)                                  \
    "sub    %[unit], " end "\n"                                     \
    "shrx   " end ", " symbols ", " symbols "\n"                    \
    "inc    " symbols "\n"                                          \
    "test   %[ones], " symbols "\n"                                 \
    "jz     5f\n"                                                   \
    "3:\n"

#define WATCH_BYTES                                                 \
    "cmpb   $-1, (%[literals],%[offset])\n"                         \
    "je     4f\n"                                                   \
    "2: cmpb $-1, (%[last],%[offset])\n"                            \
    "je     5f\n"                                                   \
    "3:\n"

#define WATCH_ASIDE                                                 \
    "jmp    9f\n"                                                   \
    "4: orq $-1, %[source_faults]\n"                                \
    "jmp    2b\n"                                                   \
    "5: orq $-1, %[source_faults]\n"                                \
    "jmp    3b\n"

#define WATCH_OUTPUTS , [literal_faults] "+&x"(watcher->literal_faults), [source_faults] "+rm"(watcher->source_faults)
#define WATCH_INPUTS , [shapes] "rm"((uintptr_t)watcher->shapes + 1 - (uintptr_t)self->first), [forbidden] "rm"(&forbidden_shapes[0][0])
// clang-format on
