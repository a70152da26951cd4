// czgrep under the names of zgrep and its kin against those scripts, on random patterns, options, locales and
// damaged files: output and exit status.
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmocka.h>

#include "core/base/memory.h"
#include "tests/support/containers.h"

#define ONE_OF(source, ...) RANDOM_ITEM(source, ((const char *[]){__VA_ARGS__}))

typedef struct {
    const char *names[3]; // for basic, extended and fixed syntax
    const char *compressor, *suffix;
} family;

static const family gzip = {{"zgrep", "zegrep", "zfgrep"}, "gzip", ".gz"},
                    xz = {{"xzgrep", "xzegrep", "xzfgrep"}, "xz", ".xz"},
                    bzip2 = {{"bzgrep", "bzegrep", "bzfgrep"}, "bzip2", ".bz2"},
                    zstd = {{"zstdgrep", "zstdgrep", "zstdgrep"}, "zstd", ".zst"};

typedef struct {
    random_source source;
    const family *scripts;
    bool has_invalid_text;
    char files[3][16];
    buffer first_file;
    const char *words[32];
    size_t count;
    buffer pattern;
} trial;

static void put(buffer *to, const char *text) {
    append_bytes(to, text, strlen(text));
}

static void write_file(const char *path, const buffer *contents) {
    FILE *file = fopen(path, "w");
    assert_int_equal(fwrite(contents->bytes, 1, contents->length, file), contents->length);
    assert_int_equal(fclose(file), 0);
}

// What grep makes of a NUL that comes in a later write depends on timing, so the text is small, and only a
// file's first part has any.
static buffer make_text(trial *self, bool may_have_nul) {
    random_source *source = &self->source;
    const bool has_nul = may_have_nul && random_percent(source, 15);
    buffer text = {0};
    put(&text, random_percent(source, 5) ? "\xEF\xBB\xBF" : "");
    for (uint32_t left = random_percent(source, 5) ? 0 : random_below(source, 160); left; left--) {
        put(&text, random_percent(source, 75)
                       ? ONE_OF(source, "a", "a", "b", "ab", "A", " ", "1", "\n", "\n", "\n")
                       : ONE_OF(source, "é", "É", "d", "k", "\u212A", "ı", "\u00A0", "\u0301", "٣", "€", "_",
                                "\\", "/", "|", "&", "+", "?", "*", "{", "}", "(", ")", "]", "-", "^", "$",
                                ".", "\r", "\t"));
        put(&text, self->has_invalid_text && random_percent(source, 4) ? "\xF7 " : "");
        append_bytes(&text, "", has_nul && random_percent(source, 6));
    }
    return text;
}

static buffer compress_text(trial *self, bool may_have_nul) {
    buffer text = make_text(self, may_have_nul);
    const buffer file =
        filtered_by((const char *[]){self->scripts->compressor, "-1c", NULL}, text.bytes, text.length);
    buffer_free(&text);
    return file;
}

static buffer make_file(trial *self) {
    random_source *source = &self->source;
    const uint32_t kind = random_below(source, 100);
    if (kind < 10) {
        return make_text(self, true);
    }
    buffer file = compress_text(self, true);
    if (kind < 20) {
        buffer second = compress_text(self, false);
        append_bytes(&file, second.bytes, second.length);
        buffer_free(&second);
    } else if (kind < 35 && self->scripts != &bzip2) {
        // After a tail, the real bzip2 passes on the whole file as it is stored.
        const bool zeros = self->scripts == &xz && kind >= 28;
        put(&file, zeros ? "" : ONE_OF(source, "a tail\n", "\n", "b"));
        append_bytes(&file, "\0\0\0\0\0", zeros ? random_between(source, 3, 5) : 0);
    } else if (kind < 50) {
        // Cut within their data, the real gzip and bzip2 drop the last text that could be decoded.
        const uint32_t length = (uint32_t)file.length;
        file.length = self->scripts == &bzip2
                          ? 12
                          : random_between(source, self->scripts == &gzip ? length - 6 : 12, length - 1);
    } else if (kind < 55 && (self->scripts == &gzip || self->scripts == &xz)) {
        file.bytes[file.length - random_between(source, 1, 8)] ^= 4;
    }
    return file;
}

static void make_files(trial *self) {
    self->has_invalid_text = random_percent(&self->source, 30);
    for (size_t index = COUNT_OF(self->files); index-- > 0;) {
        buffer_free(&self->first_file);
        self->first_file = make_file(self);
        snprintf(self->files[index], sizeof self->files[index], "%s%s",
                 (const char *[]){"one", "t w o", "three"}[index], self->scripts->suffix);
        write_file(self->files[index], &self->first_file);
    }
}

static void put_operator(trial *self, bool basic, const char *text) {
    for (; *text; text++) {
        put(&self->pattern, basic && strchr("(){}|+?", *text) ? "\\" : "");
        append_bytes(&self->pattern, text, 1);
    }
}

// Word assertions are not repeated and stand outside groups, where glibc has faults of its own.
static void put_expression(trial *self, char syntax, uint32_t depth) {
    random_source *source = &self->source;
    buffer *pattern = &self->pattern;
    const bool basic = syntax == 'G';
    for (uint32_t left = random_between(source, 1, 3); left; left--) {
        const uint32_t kind = random_below(source, 100);
        if (kind < 45) {
            put(pattern, ONE_OF(source, "a", "a", "b", "A", " ", "1", "é", "k", "I", "."));
        } else if (kind < 62) {
            put(pattern,
                ONE_OF(source, "[ab]", "[^a]", "[a-d]", "[\\/]", "[|&&;]", "[]a]", "[\\d]", "[\\w-]", "[+--]",
                       "[[:alpha:]]", "[[:upper:]]", "[^[:lower:]]", "[[:punct:]]", "[[:space:]]",
                       "[[:alnum:]_]", "[[:digit:]]", "[[:graph:]]", "[[:print:]]", "[[:blank:]]", "[é€]"));
        } else if (kind < 65) {
            // With PCRE2 10.42, grep -P fails to match these to a character beyond ASCII.
            put(pattern, syntax == 'P' ? "[^\\w]" : ONE_OF(source, "\\W", "\\S"));
        } else if (kind < 72) {
            put(pattern, ONE_OF(source, "\\w", "\\s", "\\d", "\\t", "\\.", "\\\\", "\\/", "\\*", "\\x41"));
        } else if (kind < 78) {
            put(pattern, basic ? ONE_OF(source, "+", "?", "|", "(", "{1}", "a^", "$a", "\\(*\\)")
                               : ONE_OF(source, "\\+", "\\|", "a{", "b{,2}", "}", "(?:a)", "(?i)a"));
        } else if (kind < 88 && !depth) {
            put(pattern, ONE_OF(source, "^", "$", "\\b", "\\<", "\\>"));
            put(pattern, left > 1 ? "a" : "");
            continue;
        } else if (kind < 91 && !depth) {
            put_operator(self, basic, ONE_OF(source, "(a|b)\\1", "(.)\\1", "(a|ab)b?\\1?", "(a*)b\\1"));
            continue;
        } else {
            put_operator(self, basic, "(");
            put_expression(self, syntax, depth + 1);
            put_operator(self, basic, ")");
        }
        if (random_percent(source, 30)) {
            put_operator(self, basic, ONE_OF(source, "*", "+", "?", "{2}", "{1,2}", "+?", "*?", "{1,}"));
        }
    }
    if (random_percent(source, 20)) {
        put_operator(self, basic, "|");
        put_expression(self, syntax, depth);
    }
}

static void add(trial *self, const char *word) {
    self->words[self->count++] = word;
}

static bool has_word(const trial *self, const char *word) {
    bool found = false;
    for (size_t index = 1; index < self->count; index++) {
        found |= strcmp(self->words[index], word) == 0;
    }
    return found;
}

static const char *make_pattern(trial *self, char syntax) {
    random_source *source = &self->source;
    self->pattern.length = 0;
    // Under -w, grep takes an empty match in some locales and not in others.
    if (syntax == 'F' || has_word(self, "-w") || random_percent(source, 25)) {
        put(&self->pattern,
            ONE_OF(source, "aa*", "[ab1]", "a", "ab", "é", "b.", "k", "tail", "absent", "1", "A"));
    } else if (self->scripts == &bzip2 || random_percent(source, 96)) {
        put_expression(self, syntax, 0);
    }
    append_bytes(&self->pattern, "", 1);
    return (const char *)self->pattern.bytes;
}

static void add_options(trial *self, char syntax) {
    random_source *source = &self->source;
    for (uint32_t left = random_below(source, 5); left; left--) {
        const char *option =
            ONE_OF(source, "-i", "-i", "-v", "-w", "-x", "-c", "-c", "-l", "-L", "-o", "-o", "-q", "-s", "-b",
                   "-n", "-n", "-H", "-h", "-a", "-I", "-T", "-Tn", "-m0", "-m1", "-m3", "-A1", "-B2", "-C1",
                   "-2", "--color=always", "--label=other", "--no-group-separator");
        // bzgrep's sed garbles names that grep prints. After a line that it withholds, grep goes on with the
        // context of an earlier one. With -P, its -w and -x join the pattern's text.
        const bool is_faulty =
            (self->scripts == &bzip2 && (strcmp(option, "-H") == 0 || strcmp(option, "-q") == 0)) ||
            (self->has_invalid_text && strcmp(option, "-A1") == 0) ||
            (syntax == 'P' && strcmp(option, "-x") == 0);
        add(self, is_faulty ? "-n" : option);
    }
}

static void make_command(trial *self) {
    random_source *source = &self->source;
    const uint32_t name = self->scripts == &zstd ? 0 : random_below(source, 5) / 2;
    char syntax = "GEF"[name];
    self->count = 0;
    add(self, self->scripts->names[name]);
    unsetenv("GREP");
    if (name == 0 && random_percent(source, 40)) {
        const char *option = ONE_OF(source, "-E", "-E", "-F", "-G", "-P");
        syntax = option[1];
        add(self, option);
    } else if (name == 0 && random_percent(source, 20)) {
        const char *grep =
            self->scripts == &zstd ? "egrep" : ONE_OF(source, "egrep", "grep -E", "/bin/grep -iE");
        syntax = 'E';
        setenv("GREP", grep, 1);
    } else if (random_percent(source, 20)) {
        if (self->scripts == &bzip2 && name == 0) {
            syntax = 'E';
        }
        add_options(self, syntax);
        add(self, "-e");
    }
    if (strcmp(self->words[self->count - 1], "-e") != 0) {
        add_options(self, syntax);
    }
    add(self, make_pattern(self, syntax));
    for (uint32_t left = random_below(source, 4); left; left--) {
        add(self, random_percent(source, 85) ? RANDOM_ITEM(source, self->files)
                                             : ONE_OF(source, "one", "missing", "folder"));
    }
    if ((self->scripts == &gzip || self->scripts == &xz) && random_percent(source, 10)) {
        add(self, "-");
    }
    self->words[self->count] = NULL;
}

static void choose_locale(random_source *source) {
    static const char *const settings[][3] = {{"C", "", "C.UTF-8"},
                                              {"C.UTF-8", "", ""},
                                              {"C.UTF-8", "C", "C"},
                                              {"", "", "C.utf8"},
                                              {"", "C.UTF-8", "POSIX"},
                                              {"", "POSIX", "C.UTF-8"},
                                              {"", "", ""},
                                              {"", "", "en_XX.UTF-8"},
                                              {"", "C.UTF-8", "en_XX.UTF-8"},
                                              {"C.UTF-8", "", "en_XX"}};
    const char *const *values = RANDOM_ITEM(source, settings);
    setenv("LC_ALL", values[0], 1);
    setenv("LC_CTYPE", values[1], 1);
    setenv("LANG", values[2], 1);
}

static bool says(const buffer *messages, const char *text) {
    return memmem(messages->bytes, messages->length, text, strlen(text));
}

static void show_difference(const trial *self, const buffer out[2], const buffer messages[2],
                            const int status[2]) {
    for (const char *const *name = (const char *[]){"LC_ALL", "LC_CTYPE", "LANG", "GREP", NULL}; *name;
         name++) {
        fprintf(stderr, getenv(*name) ? "%s='%s' " : "", *name, getenv(*name));
    }
    for (size_t index = 0; index < self->count; index++) {
        fprintf(stderr, "'%s' ", self->words[index]);
    }
    size_t line = 0;
    for (size_t at = 0; at < out[0].length && at < out[1].length && out[0].bytes[at] == out[1].bytes[at];
         at++) {
        line = out[0].bytes[at] == '\n' ? at + 1 : line;
    }
    for (size_t side = 0; side < 2; side++) {
        const size_t rest = out[side].length - line;
        fprintf(stderr, "\n  %s: status %d, from byte %zu: %.*s\n  %.*s", side ? "czgrep" : "script",
                status[side], line, rest < 60 ? (int)rest : 60, (const char *)out[side].bytes + line,
                (int)messages[side].length, (const char *)messages[side].bytes);
    }
    fprintf(stderr, "\n");
}

// What GNU grep refuses to compile, czgrep may serve. Returns whether the two were compared.
static bool compare(trial *self, uint32_t *differences) {
    buffer out[2], messages[2];
    int status[2];
    char link[32];
    snprintf(link, sizeof link, "as/%s", self->words[0]);
    for (size_t side = 0; side < 2; side++) {
        self->words[0] = side ? link : self->words[0];
        status[side] = run_program(self->words, self->first_file.bytes, self->first_file.length, &out[side],
                                   &messages[side]);
    }
    self->words[0] = strchr(link, '/') + 1;
    const bool refused = says(&messages[0], "grep: Invalid") || says(&messages[0], "repeatable item");
    // Where grep reads nothing, its decompressor may or may not live to meet the damage.
    const bool is_race = (has_word(self, "-m0") || (has_word(self, "-v") && has_word(self, ""))) &&
                         status[0] == 2 && status[1] == 1 && messages[0].length;
    if (!refused && ((status[0] != status[1] && !is_race) || out[0].length != out[1].length ||
                     memcmp(out[0].bytes, out[1].bytes, out[0].length) != 0)) {
        show_difference(self, out, messages, status);
        ++*differences;
    }
    for (size_t side = 0; side < 2; side++) {
        buffer_free(&out[side]);
        buffer_free(&messages[side]);
    }
    return !refused;
}

static void compare_family(const family *scripts, uint32_t rounds) {
    enum { COMMANDS_A_ROUND = 10 };
    char czgrep[PATH_MAX], home[PATH_MAX], folder[] = P_tmpdir "/czgrep-scripts-XXXXXX";
    find_czgrep(czgrep);
    assert_true(getcwd(home, sizeof home) && mkdtemp(folder) && chdir(folder) == 0);
    assert_true(mkdir("as", 0700) == 0 && mkdir("folder", 0700) == 0);
    for (size_t index = 0; index < (scripts == &zstd ? 1 : COUNT_OF(scripts->names)); index++) {
        char link[32];
        snprintf(link, sizeof link, "as/%s", scripts->names[index]);
        assert_int_equal(symlink(czgrep, link), 0);
    }
    trial self = {.source = random_start(), .scripts = scripts};
    uint32_t differences = 0, tried = 0, compared = 0;
    for (uint32_t left = scaled_count(rounds); left && differences < 12; left--) {
        make_files(&self);
        for (uint32_t attempt = 0; attempt < COMMANDS_A_ROUND; attempt++, tried++) {
            choose_locale(&self.source);
            make_command(&self);
            compared += compare(&self, &differences);
        }
    }
    buffer_free(&self.first_file);
    buffer_free(&self.pattern);
    assert_int_equal(chdir(home), 0);
    buffer nothing = filtered_by((const char *[]){"rm", "-r", folder, NULL}, (const uint8_t *)"", 0);
    buffer_free(&nothing);
    assert_int_equal(differences, 0);
    assert_true(4 * compared > 3 * tried);
}

static void like_zgrep(void **state) {
    (void)state;
    compare_family(&gzip, 200);
}

static void like_xzgrep(void **state) {
    (void)state;
    compare_family(&xz, 50);
}

static void like_bzgrep(void **state) {
    (void)state;
    compare_family(&bzip2, 50);
}

static void like_zstdgrep(void **state) {
    (void)state;
    compare_family(&zstd, 50);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(like_zgrep), cmocka_unit_test(like_xzgrep),
                                       cmocka_unit_test(like_bzgrep), cmocka_unit_test(like_zstdgrep)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
