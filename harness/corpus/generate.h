// Seeded text. Only integer arithmetic is used, so a seed gives the same bytes on every machine.
#pragma once

#include "core/base/error.h"

// Writes the whole lines that fit in `bytes`, so a smaller size gives a prefix of a larger one. The
// generators are "http-log" and "articles".
bool generate_text(const char *generator, uint64_t seed, uint64_t bytes, FILE *stream, cz_error *error);

// What a generator is given.
typedef struct {
    uint64_t state; // of the random numbers
    FILE *stream;
    uint64_t room; // bytes
    bool full;
} text_maker;

// The next random number of a sequence, from 0 to bound - 1.
uint32_t draw_below(uint64_t *state, uint32_t bound);
// A rank below 2^bits, with a chance of roughly 1 / rank: Zipf's law.
uint32_t draw_rank(uint64_t *state, uint32_t bits);
// Writes one line and its LF, unless it does not fit; then the maker is full.
PRINTF_LIKE(2) void text_maker_line(text_maker *maker, const char *format, ...);

enum { WORD_SIZE = 16 };
// The same pronounceable lower-case word for the same number.
void make_word(uint64_t number, char word[WORD_SIZE]);

void generate_http_log(text_maker *maker);
void generate_articles(text_maker *maker);
