// Users' text must stay text in Markdown, LaTeX and gnuplot.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdlib.h>

#include "harness/report/escape.h"

static void expect_written(void (*write)(FILE *stream, const char *text), const char *text,
                           const char *wanted) {
    char *written = NULL;
    size_t length;
    FILE *stream = open_memstream(&written, &length);
    assert_non_null(stream);
    write(stream, text);
    fclose(stream);
    assert_string_equal(written, wanted);
    free(written);
}

static void markdown_shows_no_markup(void **state) {
    (void)state;
    expect_written(write_markdown, "a|b *c* <i> [d](e) `f` 你",
                   "a\\|b \\*c\\* \\<i\\> \\[d\\](e) \\`f\\` 你");
    expect_written(write_markdown, "a\nb", "a\\\\x0Ab");
    expect_written(write_markdown_code, "\\w*<b>", "`\\w*<b>`");
    expect_written(write_markdown_code, "a\\|`", "<code>a\\\\\\|\\`</code>");
    expect_written(write_markdown_code, "", "");
}

static void latex_shows_no_commands(void **state) {
    (void)state;
    expect_written(write_latex, "\\input{x} 5% a_b &$#",
                   "\\textbackslash{}input\\{x\\} 5\\% a\\_b \\&\\$\\#");
    expect_written(write_latex, "[^a]--你", "{[}\\textasciicircum{}a]{-}{-}你");
}

static void gnuplot_gets_single_quoted_strings(void **state) {
    (void)state;
    expect_written(write_gnuplot_string, "`date` it's\n\"@x\"", "'`date` it'.\"\\047\".'s\\x0A\"@x\"'");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(markdown_shows_no_markup),
        cmocka_unit_test(latex_shows_no_commands),
        cmocka_unit_test(gnuplot_gets_single_quoted_strings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
