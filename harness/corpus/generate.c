#include "harness/corpus/generate.h"

#include <stdarg.h>

#include "harness/support/text.h"

// Vigna's SplitMix64, whose output is well mixed even for neighbouring seeds.
uint32_t draw_below(uint64_t *state, uint32_t bound) {
    uint64_t mixed = *state += 0x9E3779B97F4A7C15;
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
    return (uint32_t)(((mixed >> 32) * bound) >> 32);
}

uint32_t draw_rank(uint64_t *state, uint32_t bits) {
    const uint32_t octave = 1U << draw_below(state, bits);
    return octave - 1 + draw_below(state, octave);
}

void text_maker_line(text_maker *maker, const char *format, ...) {
    char line[4096];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    maker->full = maker->full || (uint64_t)length >= maker->room || fprintf(maker->stream, "%s\n", line) < 0;
    if (!maker->full) {
        maker->room -= (uint64_t)length + 1;
    }
}

void make_word(uint64_t number, char word[WORD_SIZE]) {
    static const char consonants[] = "ttnnssrrhldcmfpgwbvk", vowels[] = "eeeaaooiiu";
    uint64_t state = number;
    const uint32_t length = 3 + draw_below(&state, 6), phase = draw_below(&state, 4) == 0;
    for (uint32_t index = 0; index < length; index++) {
        const bool vowel = (index + phase) % 2;
        const char *letters = vowel ? vowels : consonants;
        word[index] = letters[draw_below(&state, vowel ? sizeof vowels - 1 : sizeof consonants - 1)];
    }
    word[length] = '\0';
}

bool generate_text(const char *generator, uint64_t seed, uint64_t bytes, FILE *stream, cz_error *error) {
    static const struct {
        const char *name;
        void (*generate)(text_maker *maker);
    } generators[] = {{"http-log", generate_http_log}, {"articles", generate_articles}};
    for (size_t index = 0; index < COUNT_OF(generators); index++) {
        if (text_equal(generators[index].name, generator)) {
            generators[index].generate(&(text_maker){.state = seed, .stream = stream, .room = bytes});
            return true;
        }
    }
    return error_set(error, ERROR_USAGE, "no generator is named '%s'", generator);
}
