#include "tests/support/random_text.h"

#include <string.h>
#include <unicode/uchar.h>

#include "tests/support/oracle.h"
#include "tests/support/unicode_version.h"

typedef struct {
    random_source *source;
    const random_pattern *pattern;
    random_text text;
    size_t limit;     // bytes past it are dropped
    uint32_t stretch; // further bytes for the next unbounded repeat
} writer;

static void put_byte(writer *out, uint8_t byte) {
    if (out->text.length < out->limit) {
        out->text.bytes[out->text.length++] = byte;
    }
}

static void put_string(writer *out, const char *bytes) {
    for (; *bytes; bytes++) {
        put_byte(out, (uint8_t)*bytes);
    }
}

static void put_character(writer *out, uint32_t character) {
    uint8_t bytes[4];
    const size_t length = oracle_encode(character, out->pattern->options.bytes, bytes);
    for (size_t index = 0; index < length; index++) {
        put_byte(out, bytes[index]);
    }
}

// Copies from `start` on, as an LZ77 match does: the source may overlap the copy.
static void put_copy(writer *out, size_t start, size_t length) {
    for (size_t index = 0; index < length && start + index < out->text.length; index++) {
        put_byte(out, out->text.bytes[start + index]);
    }
}

static void put_noise(writer *out, uint32_t count) {
    // Stray, cut, overlong, surrogate and too large.
    static const char *const invalid[] = {
        "\x80",     "\xBF\xBF",     "\xC3",         "\xE4\xBD",         "\xF0\x9F\x98",     "\xF0",
        "\xC0\xAF", "\xE0\x80\x80", "\xED\xA0\x80", "\xF0\x80\x80\x80", "\xF4\x90\x80\x80", "\xFF"};
    for (; count > 0; count--) {
        if (random_percent(out->source, 6)) {
            put_string(out, RANDOM_ITEM(out->source, invalid));
        } else {
            put_character(out, random_percent(out->source, 12) ? ' '
                                                               : random_character(out->source, out->pattern));
        }
    }
}

// A favoured character if the set has one; otherwise a member of any range, often at its edge or just
// outside.
static void put_member(writer *out, const USet *set) {
    for (uint32_t attempt = 0; attempt < 3; attempt++) {
        const uint32_t character = random_character(out->source, out->pattern);
        if (uset_contains(set, (UChar32)character)) {
            put_character(out, character);
            return;
        }
    }
    const uint32_t ranges = (uint32_t)uset_getItemCount(set);
    if (ranges > 0) {
        UChar32 first, last;
        UErrorCode status = U_ZERO_ERROR;
        uset_getItem(set, (int32_t)random_below(out->source, ranges), &first, &last, NULL, 0, &status);
        const uint32_t inside = random_between(out->source, (uint32_t)first, (uint32_t)last);
        const uint32_t choices[] = {(uint32_t)first, (uint32_t)last, inside};
        const bool outside = out->stretch == 0 && random_percent(out->source, 2);
        put_character(out, outside ? (uint32_t)last + 1 : RANDOM_ITEM(out->source, choices));
    }
}

static void put_match(writer *out, const model_node *node);

static void put_repeat(writer *out, const model_node *node) {
    uint32_t count = node->min + random_below(out->source, 4);
    if (node->max != REPEAT_UNBOUNDED) {
        const uint32_t choices[] = {node->min, node->max, random_between(out->source, node->min, node->max)};
        count = RANDOM_ITEM(out->source, choices);
    }
    if (random_percent(out->source, 5)) {
        count = count > 0 && random_percent(out->source, 50) ? count - 1 : count + 1;
    }
    const size_t start = out->text.length;
    for (; count > 0 && out->text.length < out->limit; count--) {
        put_match(out, node->first_child);
    }
    const size_t period = out->text.length - start;
    if (node->max == REPEAT_UNBOUNDED && period > 0 && out->stretch > 0) {
        put_copy(out, start, out->stretch / period * period);
        out->stretch = 0;
    }
}

// Assertions are left to chance.
static void put_match(writer *out, const model_node *node) {
    const model_node *chosen = node->first_child;
    uint32_t seen = 0;
    switch (node->kind) {
    case MODEL_LITERAL: {
        const bool other_case = node->ignore_case &&
                                (node->character < 0x80 || !out->pattern->options.bytes) &&
                                random_percent(out->source, 50);
        const UChar32 character = (UChar32)node->character;
        put_character(out, (uint32_t)(!other_case            ? character
                                      : u_isupper(character) ? u_tolower(character)
                                                             : u_toupper(character)));
        break;
    }
    case MODEL_CLASS:
        put_member(out, node->set);
        break;
    case MODEL_ASSERTION:
        break;
    case MODEL_SEQUENCE:
        for (const model_node *child = node->first_child; child; child = child->next_sibling) {
            put_match(out, child);
        }
        break;
    case MODEL_ALTERNATION:
        for (const model_node *child = node->first_child; child; child = child->next_sibling) {
            chosen = random_below(out->source, ++seen) == 0 ? child : chosen;
        }
        if (chosen) {
            put_match(out, chosen);
        }
        break;
    case MODEL_REPEAT:
        put_repeat(out, node);
        break;
    }
}

// Drops, changes or cuts the text at one byte from `start` on.
static void spoil(writer *out, size_t start) {
    if (start == out->text.length) {
        return;
    }
    const size_t place = start + random_below(out->source, (uint32_t)(out->text.length - start));
    const uint32_t edit = random_below(out->source, 3);
    if (edit == 0) {
        memmove(out->text.bytes + place, out->text.bytes + place + 1, --out->text.length - place);
    } else if (edit == 1) {
        out->text.bytes[place] ^= (uint8_t)(1 << random_below(out->source, 8));
    } else {
        out->text.length = place;
    }
}

static void put_line(writer *out, uint32_t extra_length) {
    random_source *source = out->source;
    const uint32_t form = random_below(source, 100);
    if (form < 6) {
        return;
    }
    if (form < 20 && out->text.length > 0) {
        put_copy(out, random_below(source, (uint32_t)out->text.length), random_between(source, 4, 80));
        return;
    }
    // The length goes into a repeat of the pattern, or else before the match, as a run or as noise.
    out->stretch = random_percent(source, 50) ? extra_length : 0;
    const size_t line_start = out->text.length;
    put_noise(out, random_percent(source, 50) ? 0 : random_below(source, 12));
    if (extra_length > out->stretch && random_percent(source, 70)) {
        put_copy(out, line_start, extra_length);
    } else {
        put_noise(out, (extra_length - out->stretch) / 2);
    }
    const size_t match_start = out->text.length;
    if (form >= 35) {
        put_match(out, out->pattern->model);
    }
    if (form >= 70) {
        spoil(out, match_start);
    }
    put_noise(out, random_percent(source, 50) ? 0 : random_below(source, 12));
}

random_text random_text_new(random_source *source, const random_pattern *pattern, size_t length,
                            bool long_lines) {
    static const uint32_t crlf_percents[] = {0, 10, 10, 90};
    writer out = {source, pattern, {memory_new(length, 1), 0}, length, 0};
    const uint32_t crlf_percent = RANDOM_ITEM(source, crlf_percents);
    put_string(&out, random_percent(source, 15) ? "\xEF\xBB\xBF" : "");
    while (out.text.length < length) {
        const uint32_t reach = long_lines && random_percent(source, 3) ? (uint32_t)(length / 2)
                               : random_percent(source, 2)             ? 600
                                                                       : 0;
        put_line(&out, random_below(source, reach + 1));
        put_string(&out, random_percent(source, crlf_percent) ? "\r\n" : "\n");
    }
    if (length > 0 && random_percent(source, 70)) {
        out.text.bytes[length - 1] = random_percent(source, 90) ? '\n' : '\r';
    }
    remove_disputed_characters(out.text.bytes, out.text.length);
    return out.text;
}
