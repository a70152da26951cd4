// Writes text so that a markup language shows it as it is. Control characters become visible, as \xHH.
#pragma once

#include <stdio.h>

// Both are safe inside a table cell. The second uses a code span where one can hold the text.
void write_markdown(FILE *stream, const char *text);
void write_markdown_code(FILE *stream, const char *text);
// Safe between tags, and in an attribute in double quotes.
void write_html(FILE *stream, const char *text);
void write_latex(FILE *stream, const char *text);
// An expression of single-quoted strings, the only kind in which gnuplot runs and expands nothing.
void write_gnuplot_string(FILE *stream, const char *text);
