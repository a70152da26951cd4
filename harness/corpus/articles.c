// Short XML articles in made-up words of several scripts, with dates, addresses and links, so that the regex
// sets find both rare and frequent matches.
#include <string.h>

#include "core/base/memory.h"
#include "harness/corpus/generate.h"

enum { VOCABULARY_BITS = 14, MOST_WORDS = 48, SENTENCE_SIZE = MOST_WORDS * (3 * WORD_SIZE + 4) };

typedef struct {
    const char *language;
    uint32_t letter_a; // the code point that stands for 'a'
    const char *space;
} script;

static char *put_character(char *to, uint32_t code_point) {
    if (code_point >= 0x800) {
        *to++ = (char)(0xE0 | code_point >> 12);
        *to++ = (char)(0x80 | (code_point >> 6 & 0x3F));
    } else if (code_point >= 0x80) {
        *to++ = (char)(0xC0 | code_point >> 6);
    }
    *to++ = (char)(code_point < 0x80 ? code_point : 0x80 | (code_point & 0x3F));
    return to;
}

static void make_sentence(uint64_t *state, const script *writing, uint32_t words, char text[SENTENCE_SIZE]) {
    static const char *const common[] = {"the", "of",    "and", "in",    "a",          "is",
                                         "was", "first", "by",  "title", "interesting"};
    const bool latin = writing->letter_a == 'a';
    for (uint32_t index = 0; index < words; index++) {
        const uint32_t rank = draw_rank(state, VOCABULARY_BITS);
        char word[WORD_SIZE];
        make_word(rank, word);
        text = stpcpy(text, index ? writing->space : "");
        for (const char *letter = rank < COUNT_OF(common) ? common[rank] : word; *letter; letter++) {
            text = put_character(text, writing->letter_a + (uint32_t)(*letter - 'a'));
        }
        text = stpcpy(text, latin && rank % 32 == 31 ? "ing" : "");
    }
}

void generate_articles(text_maker *maker) {
    static const script scripts[] = {
        {"en", 'a', " "}, {"ja", 0x3042, ""}, {"zh", 0x4F5C, ""}, {"el", 0x3B1, " "}, {"ru", 0x430, " "}};
    uint64_t *state = &maker->state;
    while (!maker->full) {
        const script *writing = &scripts[draw_below(state, 3) ? 0 : draw_below(state, COUNT_OF(scripts))];
        char text[SENTENCE_SIZE] = "", name[WORD_SIZE];
        make_word(draw_rank(state, VOCABULARY_BITS), name);
        const uint32_t day = draw_below(state, 20 * 12 * 28);
        text_maker_line(maker, "<article lang=\"%s\" revised=\"%u-%02u-%02u\">", writing->language,
                        2000 + day / (12 * 28), 1 + day / 28 % 12, 1 + day % 28);
        make_sentence(state, writing, 1 + draw_below(state, 3), text);
        text_maker_line(maker, "  <title>%s</title>", text);
        if (draw_below(state, 8) == 0) {
            text_maker_line(maker, "  <contact>%s@example.org</contact>", name);
        }
        make_sentence(state, writing, 1 + draw_below(state, MOST_WORDS), text);
        text_maker_line(maker, "  <abstract>%s.</abstract>", text);
        for (uint32_t links = draw_below(state, 6); links > 0; links--) {
            text_maker_line(maker, "  <link type=\"section\">https://%s.example.org/wiki/%s#part-%u</link>",
                            writing->language, name, links);
        }
        text_maker_line(maker, "</article>");
    }
}
