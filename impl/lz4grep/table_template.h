// Template: the kernels at each twist width, and their table. The including file defines first:
//
//   KERNELS                       the table's name
//   COPY_BYTES                    the lz4_copy for symbols of 8 bits
//   classify, join, twist         as in kernels.h
//   untwist(twisted, width, planes, stride, words)     for a constant width of 2 or 4
#pragma once

#include "lz4grep/kernels.h"
#include "lz4grep/twisted_walk.h"

static lz4_status lz4_copy_1(lz4_cursor *cursor, const uint8_t *literals, size_t stop) {
    return lz4_walk(cursor, literals, stop, NULL, 1);
}

static lz4_status lz4_copy_2(lz4_cursor *cursor, const uint8_t *literals, size_t stop) {
    return lz4_walk(cursor, literals, stop, NULL, 2);
}

static lz4_status lz4_copy_4(lz4_cursor *cursor, const uint8_t *literals, size_t stop) {
    return lz4_walk(cursor, literals, stop, NULL, 4);
}

// At width 1 the twisted form is the stream.
static void untwist_1(const uint8_t *twisted, uint64_t *planes, size_t stride, size_t words) {
    (void)stride;
    memcpy(planes, twisted, words * sizeof *planes);
}

static void untwist_2(const uint8_t *twisted, uint64_t *planes, size_t stride, size_t words) {
    untwist(twisted, 2, planes, stride, words);
}

static void untwist_4(const uint8_t *twisted, uint64_t *planes, size_t stride, size_t words) {
    untwist(twisted, 4, planes, stride, words);
}

const twist_kernels KERNELS = {
    .classify = classify,
    .join = join,
    .twist = twist,
    .decompress = {[1] = lz4_copy_1, [2] = lz4_copy_2, [4] = lz4_copy_4, [8] = COPY_BYTES},
    .untwist = {[1] = untwist_1, [2] = untwist_2, [4] = untwist_4},
};
