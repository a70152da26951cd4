// czgrep on compressed files against GNU grep on their text, with random flags: output and exit status.
// Both trees have the same names, in folders `plain` and `packed`.
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmocka.h>

#include "core/base/memory.h"
#include "tests/support/containers.h"

static const char *const names[] = {"one.log", "two words", "three.rp", "sub/four.log"};

typedef struct {
    const char *syntax, *text;
} test_pattern;

static const test_pattern patterns[] = {
    {"-E", "ab"},
    {"-E", "a|ab|abc"},
    {"-E", "b+c?"},
    {"-E", "^a"},
    {"-E", "c$"},
    {"-E", "x*"},
    {"-E", "^$"},
    {"-E", ""},
    {"-E", "(a|b)(c|bcd) ?"},
    {"-E", "\\<[a-c]+\\>"},
    {"-E", "é."},
    {"-E", "[^a ]{2,}"},
    {"-E", "ab\nÉ"},
    {"-E", "nothing"},
    {"-E", "(a|b)\\1"},
    {"-G", "a\\|b\\+c"},
    {"-G", "\\(ab\\)\\{1,2\\}"},
    {"-G", "a+"},
    {"-F", "a.b"},
    {"-F", "ab\nabc\nc"},
    {"-P", "a.*?c"},
    {"-P", "a|ab"},
    {"-P", "(?<=a)b+(?!c)"},
    {"-P", "a\\Kb"},
};

static const char *const flags[] = {
    "-i",
    "-v",
    "-w",
    "-x",
    "-c",
    "-l",
    "-L",
    "-o",
    "-o",
    "-q",
    "-s",
    "-b",
    "-H",
    "-h",
    "-n",
    "-n",
    "-Z",
    "-a",
    "-I",
    "-z",
    "-m0",
    "-m1",
    "-m3",
    "--max-count=700",
    "-A1",
    "-A0",
    "-B2",
    "-C1",
    "-3",
    "-n12",
    "--context=2",
    "-B40000",
    "--color=always",
    "--color=always",
    "--color=never",
    "--label=stdin",
    "--group-separator=##",
    "--no-group-separator",
    "--line-buffered",
    "--binary-files=text",
    "--include=*.log",
    "--exclude=t*",
    "--exclude-dir=sub",
    "--no-ignore-case",
};

static buffer make_text(random_source *source, bool has_nul) {
    static const char *const pieces[] = {"a", "b",   "c",  "ab", "abc", "AB", " ",  " ", "é",
                                         "É", "a.b", "a+", "d",  "\r",  "\n", "\n", "\n"};
    const uint32_t count =
        random_below(source, RANDOM_ITEM(source, ((uint32_t[]){3, 40, 40, 300, 300, 300, 300, 300, 400000})));
    const uint32_t filler = count > 300 ? RANDOM_ITEM(source, ((uint32_t[]){0, 97})) : 0;
    buffer text = {0};
    append_bytes(&text, "", 0);
    for (uint32_t index = 0; index < count; index++) {
        const char *piece = random_percent(source, filler) ? "---\n" : RANDOM_ITEM(source, pieces);
        // A NUL on a line of its own makes the file binary without depending on where lines end.
        if (has_nul && (index == 0 || random_percent(source, 8))) {
            append_bytes(&text, "\n-\0-\n", 5);
        }
        append_bytes(&text, piece, strlen(piece));
    }
    return text;
}

static void write_file(const char *folder, const char *name, const buffer *contents) {
    char path[64];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "w");
    assert_int_equal(fwrite(contents->bytes, 1, contents->length, file), contents->length);
    assert_int_equal(fclose(file), 0);
}

static int compare_bytes(const void *left, const void *right) {
    return *(const uint8_t *)left - *(const uint8_t *)right;
}

typedef struct {
    const char *words[24];
    size_t count;
    bool recursive;
} command_line;

static bool has_word(const command_line *line, const char *word) {
    for (size_t index = 1; index < line->count; index++) {
        if (strcmp(line->words[index], word) == 0) {
            return true;
        }
    }
    return false;
}

static command_line random_command(random_source *source, bool has_nul) {
    const test_pattern *pattern = &RANDOM_ITEM(source, patterns);
    command_line line = {{NULL, "-U", pattern->syntax}, 3, random_percent(source, 15)};
    for (uint32_t left = random_below(source, 6); left; left--) {
        const char *flag = RANDOM_ITEM(source, flags);
        // Two deliberate differences: words are Unicode under -P too, and files are read when nothing can
        // match.
        const bool differs = strcmp(flag, "-w") == 0 ? strcmp(pattern->syntax, "-P") == 0
                                                     : strcmp(flag, "-v") == 0 && !*pattern->text;
        line.words[line.count++] = differs ? "-n" : flag;
    }
    // In a binary file GNU grep also ends lines at NUL, and czgrep does not. That shows in counts, and in
    // what NUL matches.
    if (has_nul && (has_word(&line, "-c") || strstr(pattern->text, "[^")) && !has_word(&line, "-I")) {
        line.words[line.count++] = "-a";
    }
    // With all three of these, GNU grep 3.8 takes the line's LF for part of the match.
    for (size_t index = 1; index < line.count && has_word(&line, "-x") && has_word(&line, "-o"); index++) {
        line.words[index] = strcmp(line.words[index], "-w") == 0 ? "-n" : line.words[index];
    }
    line.words[line.count++] = "-e";
    line.words[line.count++] = pattern->text;
    if (line.recursive) {
        line.words[line.count++] = "-r";
    }
    line.words[line.count++] = "--";
    for (uint32_t left = random_below(source, 4); left; left--) {
        line.words[line.count++] = RANDOM_ITEM(
            source, ((const char *[]){"one.log", "two words", "three.rp", "sub/four.log", "sub", "missing"}));
    }
    if (!line.recursive && random_percent(source, 15)) {
        line.words[line.count++] = "-";
    }
    return line;
}

// Beside -x, -w means nothing. But GNU grep 3.8 and 3.11 then take the LF into the match, which -o and
// colours show.
static command_line for_gnu_grep(command_line line) {
    for (size_t index = 1; index < line.count; index++) {
        if (strcmp(line.words[index], "-w") == 0 && has_word(&line, "-x")) {
            line.words[index] = "-x";
        }
    }
    return line;
}

static bool agree(const command_line *line, const char *czgrep, const buffer *text, const buffer *packed) {
    buffer out[2], messages[2];
    int status[2];
    for (size_t side = 0; side < 2; side++) {
        const buffer *in = side ? packed : text;
        command_line given = side ? *line : for_gnu_grep(*line);
        given.words[0] = side ? czgrep : "grep";
        assert_int_equal(chdir(side ? "packed" : "plain"), 0);
        status[side] = run_program(given.words, in->bytes, in->length, &out[side], &messages[side]);
        assert_int_equal(chdir(".."), 0);
        // Two directories need not list their files in one order.
        if (line->recursive) {
            qsort(out[side].bytes, out[side].length, 1, compare_bytes);
        }
    }
    const bool same = status[0] == status[1] && out[0].length == out[1].length &&
                      memcmp(out[0].bytes, out[1].bytes, out[0].length) == 0;
    for (size_t side = 0; side < 2; side++) {
        for (size_t index = 1; !same && side == 0 && index < line->count; index++) {
            fprintf(stderr, "'%s' ", line->words[index]);
        }
        if (!same) {
            fprintf(stderr, "\n%s: status %d, %zu bytes\n%.*s%.*s\n", side ? "czgrep" : "grep", status[side],
                    out[side].length, out[side].length < 300 ? (int)out[side].length : 300,
                    (const char *)out[side].bytes, (int)messages[side].length,
                    (const char *)messages[side].bytes);
        }
        buffer_free(&out[side]);
        buffer_free(&messages[side]);
    }
    return same;
}

static void random_flags_give_what_grep_gives(void **state) {
    (void)state;
    char czgrep[PATH_MAX], folder[] = P_tmpdir "/czgrep-flags-XXXXXX";
    find_czgrep(czgrep);
    assert_true(mkdtemp(folder) && chdir(folder) == 0);
    assert_true(!mkdir("plain", 0700) && !mkdir("plain/sub", 0700) && !mkdir("packed", 0700) &&
                !mkdir("packed/sub", 0700));
    setenv("LC_ALL", "C.UTF-8", 1);
    random_source source = random_start();
    uint32_t differences = 0;
    for (uint32_t round = 0; round < 60 && differences < 8; round++) {
        const bool has_nul = round % 4 == 3;
        setenv("GREP_COLORS", round % 3 ? "" : "sl=1:cx=2:mc=4:fn=:rv:se=33;1", 1);
        buffer text[COUNT_OF(names)], packed[COUNT_OF(names)];
        for (size_t index = 0; index < COUNT_OF(names); index++) {
            format_kind format = index == 2 ? FORMAT_REPAIR : random_below(&source, FORMAT_LZ1 + 1);
            format = format == FORMAT_REPAIR && index != 2 ? FORMAT_LZ4 : format;
            text[index] = make_text(&source, has_nul && index != 1);
            assert_true(
                container_new(&source, format, text[index].bytes, text[index].length, &packed[index]));
            write_file("plain", names[index], &text[index]);
            write_file("packed", names[index], &packed[index]);
        }
        for (uint32_t attempt = 0; attempt < 25; attempt++) {
            command_line line = random_command(&source, has_nul);
            differences += !agree(&line, czgrep, &text[0], &packed[0]);
        }
        for (size_t index = 0; index < COUNT_OF(names); index++) {
            buffer_free(&text[index]);
            buffer_free(&packed[index]);
        }
    }
    buffer nothing = filtered_by((const char *[]){"rm", "-r", folder, NULL}, (const uint8_t *)"", 0);
    buffer_free(&nothing);
    assert_int_equal(differences, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_flags_give_what_grep_gives)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
