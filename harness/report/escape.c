#include "harness/report/escape.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static bool is_control(char character) {
    return (uint8_t)character < ' ' || character == 0x7F;
}

static void write_visibly(FILE *stream, const char *text, void (*put)(FILE *stream, char character)) {
    for (; *text; text++) {
        char shown[8] = {*text};
        if (is_control(*text)) {
            snprintf(shown, sizeof shown, "\\x%02X", (uint8_t)*text);
        }
        for (const char *next = shown; *next; next++) {
            put(stream, *next);
        }
    }
}

static void put_markdown(FILE *stream, char character) {
    if (strchr("\\`*_[]<>|&~$#", character)) {
        fputc('\\', stream);
    }
    fputc(character, stream);
}

void write_markdown(FILE *stream, const char *text) {
    write_visibly(stream, text, put_markdown);
}

void write_markdown_code(FILE *stream, const char *text) {
    // Renderers disagree about a bar inside a code span in a table, and trim spaces at a span's ends.
    const size_t length = strlen(text);
    bool fits = length && text[0] != ' ' && text[length - 1] != ' ' && !strpbrk(text, "`|");
    for (size_t index = 0; index < length; index++) {
        fits = fits && !is_control(text[index]);
    }
    if (fits) {
        fprintf(stream, "`%s`", text);
    } else if (length) {
        fputs("<code>", stream);
        write_markdown(stream, text);
        fputs("</code>", stream);
    }
}

static void put_html(FILE *stream, char character) {
    static const char *const entities[128] = {
        ['&'] = "&amp;", ['<'] = "&lt;", ['>'] = "&gt;", ['"'] = "&quot;"};
    if ((uint8_t)character < 128 && entities[(uint8_t)character]) {
        fputs(entities[(uint8_t)character], stream);
    } else {
        fputc(character, stream);
    }
}

void write_html(FILE *stream, const char *text) {
    write_visibly(stream, text, put_html);
}

static void put_latex(FILE *stream, char character) {
    static const char *const commands[128] = {
        ['\\'] = "textbackslash", ['^'] = "textasciicircum", ['~'] = "textasciitilde",
        ['<'] = "textless",       ['>'] = "textgreater",     ['|'] = "textbar",
        ['`'] = "textasciigrave", ['"'] = "textquotedbl",    ['\''] = "textquotesingle"};
    if ((uint8_t)character < 128 && commands[(uint8_t)character]) {
        fprintf(stream, "\\%s{}", commands[(uint8_t)character]);
    } else if (strchr("#$%&_{}", character)) {
        fprintf(stream, "\\%c", character);
    } else if (strchr("-[*", character)) {
        // Bare, these would form a dash, or be read as an argument of the \\ that ends the row above.
        fprintf(stream, "{%c}", character);
    } else {
        fputc(character, stream);
    }
}

void write_latex(FILE *stream, const char *text) {
    write_visibly(stream, text, put_latex);
}

static void put_gnuplot(FILE *stream, char character) {
    if (character == '\'') {
        // Not the documented doubling: at the start of a string, gnuplot 5.4 takes that for the string's end.
        fputs("'.\"\\047\".'", stream);
    } else {
        fputc(character, stream);
    }
}

void write_gnuplot_string(FILE *stream, const char *text) {
    fputc('\'', stream);
    write_visibly(stream, text, put_gnuplot);
    fputc('\'', stream);
}
