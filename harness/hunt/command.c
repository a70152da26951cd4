#include "harness/hunt/command.h"

#include <ctype.h>
#include <string.h>

#include "harness/corpus/generate.h"

#define DRAW(state, choices) ((choices)[draw_below(state, COUNT_OF(choices))])

enum { SAMPLES = 512, SHORTEST_WORD = 3, LONGEST_WORD = 16, MOST_PIECES = 5, DEEPEST_GROUP = 2 };

bool hunting_text_sample(arena *owner, hunting_text *self, cz_error *error) {
    FILE *stream = fopen(self->text.path, "rbe");
    if (!stream) {
        return error_file(error, self->text.path);
    }
    for (uint64_t sample = 0; sample < SAMPLES; sample++) {
        char piece[256] = {0};
        if (fseeko(stream, (off_t)(self->text.bytes * sample / SAMPLES), SEEK_SET) != 0 ||
            !fread(piece, 1, sizeof piece - 1, stream)) {
            break;
        }
        for (size_t at = 0, length = 0; piece[at]; at += length + (piece[at + length] != '\0')) {
            for (length = 0; isalnum((unsigned char)piece[at + length]);) {
                length++;
            }
            if (at && length >= SHORTEST_WORD) {
                const int kept = length < LONGEST_WORD ? (int)length : LONGEST_WORD;
                string_list_add(owner, &self->words, text_format(owner, "%.*s", kept, piece + at));
                break;
            }
        }
    }
    fclose(stream);
    return self->words.count ||
           error_set(error, ERROR_USAGE, "corpus '%s' has no words in ASCII", self->request);
}

typedef struct {
    arena *owner;
    uint64_t *state;
    const string_list *words;
} drawing;

// One in three is changed, so that it is rare.
static const char *draw_word(const drawing *self) {
    char *word = text_format(self->owner, "%s",
                             self->words->items[draw_below(self->state, (uint32_t)self->words->count)]);
    if (!draw_below(self->state, 3)) {
        const uint32_t place = draw_below(self->state, (uint32_t)strlen(word));
        word[place] = (char)('a' + draw_below(self->state, 26));
    }
    return word;
}

static const char *draw_piece(const drawing *self, uint32_t depth);

static const char *draw_group(const drawing *self, uint32_t depth) {
    static const char *const repeats[] = {"", "", "", "?", "*", "+", "{2}", "{2,5}"};
    string_list branches = {0};
    for (uint32_t left = 1 + draw_below(self->state, 3); left; left--) {
        const char *first = draw_piece(self, depth + 1);
        const char *second = draw_below(self->state, 2) ? draw_piece(self, depth + 1) : "";
        string_list_add(self->owner, &branches, text_format(self->owner, "%s%s", first, second));
    }
    return text_format(self->owner, "(%s)%s", string_list_join(self->owner, &branches, "|"),
                       DRAW(self->state, repeats));
}

static const char *draw_piece(const drawing *self, uint32_t depth) {
    static const char *const classes[] = {"[a-z]", "[A-Z]", "[0-9]",  "[0-9a-f]", "[A-Za-z]", "[aeiou]",
                                          "\\w",   "\\d",   "\\s",    "\\S",      ".",        "[^\"]",
                                          "[^ ]",  "[^,;]", "\\p{L}", "\\p{Lu}",  "[а-я]"};
    static const char *const repeats[] = {"",    "",    "+",     "+",    "*",    "?",
                                          "{2}", "{4}", "{1,3}", "{8,}", "{32}", "{0,40}"};
    static const char *const others[] = {" ",  " ", "\\.", ":",  "=",  "\"",       "/",  "-",
                                         ", ", "<", "\\(", ".*", ".*", ".{0,200}", "\\b"};
    const uint32_t kind = draw_below(self->state, depth < DEEPEST_GROUP ? 10 : 9);
    if (kind < 3) {
        return draw_word(self);
    }
    if (kind < 7) {
        const char *class = DRAW(self->state, classes);
        return text_format(self->owner, "%s%s", class, DRAW(self->state, repeats));
    }
    return kind < 9 ? DRAW(self->state, others) : draw_group(self, depth);
}

// A pattern in a list has a word, or the list would select every line.
static string_list draw_pattern(const drawing *self, bool is_in_list, bool is_word) {
    string_list pieces = {0};
    if (!is_word && !draw_below(self->state, 10)) {
        string_list_add(self->owner, &pieces, "^");
    }
    const uint32_t count = is_word ? 1 : 1 + draw_below(self->state, is_in_list ? 3 : MOST_PIECES);
    const uint32_t word_place = is_in_list ? draw_below(self->state, count) : count;
    for (uint32_t place = 0; place < count; place++) {
        string_list_add(self->owner, &pieces, place == word_place ? draw_word(self) : draw_piece(self, 0));
    }
    if (!is_word && !draw_below(self->state, 12)) {
        string_list_add(self->owner, &pieces, "$");
    }
    return pieces;
}

drawn_command command_draw(arena *owner, uint64_t *state, const hunting_text *texts, size_t text_count) {
    static const char *const formats[] = {"plain", "plain", "plain", "lz4",  "lz4",  "lz4",  "lz4", "gzip",
                                          "gzip",  "gzip",  "zstd",  "zstd", "zstd", "zstd", "xz",  "bzip2"};
    static const char *const modes[] = {"-c", "-c", "-c",  "-c",  "-cv",           "-o", "-o", "-n",
                                        "-n", "-l", "-m1", "-C2", "--color=always"};
    static const char *const manners[] = {NULL, NULL, NULL, NULL, "-i", "-w"};
    static const uint32_t counts[] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 5, 20, 100};
    drawn_command self = {.text = &texts[draw_below(state, (uint32_t)text_count)]};
    self.format = DRAW(state, formats);
    string_list_add(owner, &self.flags, DRAW(state, modes));
    const char *manner = DRAW(state, manners);
    if (manner) {
        string_list_add(owner, &self.flags, manner);
    }
    const drawing draw = {owner, state, &self.text->words};
    const uint32_t count = DRAW(state, counts);
    const bool has_words = count > 1 && draw_below(state, 2);
    while (self.pattern_count < count) {
        *APPEND(owner, self.patterns, self.pattern_count) = draw_pattern(&draw, count > 1, has_words);
    }
    return self;
}

string_list command_arguments(arena *owner, const drawn_command *self) {
    string_list arguments = {0};
    string_list_add_all(owner, &arguments, &self->flags);
    for (size_t index = 0; index < self->pattern_count; index++) {
        string_list_add(owner, &arguments, "-e");
        string_list_add(owner, &arguments, string_list_join(owner, &self->patterns[index], ""));
    }
    return arguments;
}

static string_list without(arena *owner, const string_list *list, size_t left_out) {
    string_list rest = {0};
    for (size_t index = 0; index < list->count; index++) {
        if (index != left_out) {
            string_list_add(owner, &rest, list->items[index]);
        }
    }
    return rest;
}

// Counts `*number` down over a group of simplifications, and says whether it has stopped within them.
static bool is_among(size_t *number, size_t count) {
    const bool among = *number < count;
    *number -= among ? 0 : count;
    return among;
}

bool command_simplify(arena *owner, const drawn_command *self, size_t number, drawn_command *simpler) {
    const size_t half = self->pattern_count / 2;
    *simpler = *self;
    if (is_among(&number, !text_equal(self->format, "plain"))) {
        simpler->format = "plain";
    } else if (is_among(&number, self->text->unjoined != NULL)) {
        simpler->text = self->text->unjoined;
    } else if (is_among(&number, self->flags.count - 1)) {
        simpler->flags = without(owner, &self->flags, 1 + number);
    } else if (is_among(&number, self->flags.count == 1 && !text_equal(self->flags.items[0], "-c"))) {
        simpler->flags = (string_list){0};
        string_list_add(owner, &simpler->flags, "-c");
    } else if (is_among(&number, half ? 2 : 0)) {
        simpler->patterns += number * half;
        simpler->pattern_count = number ? self->pattern_count - half : half;
    } else if (is_among(&number, half || self->patterns->count == 1 ? 0 : self->patterns->count)) {
        simpler->patterns = arena_new(owner, 1, sizeof *simpler->patterns);
        *simpler->patterns = without(owner, self->patterns, number);
    } else {
        return false;
    }
    return true;
}
