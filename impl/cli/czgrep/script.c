#include "cli/czgrep/script.h"

#include <errno.h>
#include <fnmatch.h>
#include <sys/stat.h>

#include "cli/czgrep/environment.h"

// A decompressor can run this far ahead of a grep that has gone.
enum { PIPE_CAPACITY = 64 << 10 };

script script_named(const char *program) {
    static const struct {
        char prefix[8];
        script_family family;
    } families[] = {{"z", SCRIPT_GZIP},
                    {"xz", SCRIPT_XZ},
                    {"lz", SCRIPT_XZ},
                    {"bz", SCRIPT_BZIP2},
                    {"zstd", SCRIPT_ZSTD}};
    static const char *const greps[] = {
        [SYNTAX_EXTENDED] = "egrep", [SYNTAX_BASIC] = "grep", [SYNTAX_FIXED] = "fgrep"};
    for (size_t index = 0; index < COUNT_OF(families); index++) {
        const size_t length = strlen(families[index].prefix);
        for (regex_syntax syntax = 0; syntax < COUNT_OF(greps); syntax++) {
            if (strncmp(program, families[index].prefix, length) == 0 &&
                strcmp(program + length, greps[syntax]) == 0) {
                return (script){.family = families[index].family, .syntax = syntax};
            }
        }
    }
    return (script){.syntax = SYNTAX_EXTENDED};
}

static bool has_bare_pattern_option(char *const *arguments) {
    while (*++arguments && strcmp(*arguments, "--") != 0) {
        if (strcmp(*arguments, "-e") == 0 || strcmp(*arguments, "-f") == 0) {
            return true;
        }
    }
    return false;
}

static bool run_other_program(const char *variable, char **arguments, cz_error *error) {
    become_real_script(arguments);
    return error_set(error, ERROR_USAGE,
                     "$%s names another program, which only the real %s script can run, and none is on PATH",
                     variable, program_invocation_short_name);
}

bool script_take_environment(script *self, int *count, char ***arguments, arena *memory, cz_error *error) {
    if (!self->family) {
        return true;
    }
    const char *variable = self->family != SCRIPT_BZIP2 || self->syntax == SYNTAX_BASIC ? "GREP"
                           : self->syntax == SYNTAX_EXTENDED                            ? "EGREP"
                                                                                        : "FGREP";
    const char *command = environment_value(variable), *zcat = environment_value("ZCAT");
    if (self->family == SCRIPT_ZSTD && zcat && strcmp(zcat, "zstdcat") != 0) {
        return run_other_program("ZCAT", *arguments, error);
    }
    // bzgrep answers -e and -f by running egrep.
    if (self->family == SCRIPT_BZIP2 &&
        (command ? strcmp(command, "grep") == 0 : self->syntax == SYNTAX_BASIC) &&
        has_bare_pattern_option(*arguments)) {
        self->syntax = SYNTAX_EXTENDED;
        return true;
    }
    if (!command) {
        return true;
    }
    regex_syntax syntax;
    if (!take_grep_command(command, &syntax, count, arguments, memory)) {
        return run_other_program(variable, *arguments, error);
    }
    // zegrep and zstdegrep add their -E to the command, where the others let it replace theirs.
    if (syntax != SYNTAX_BASIC || self->family == SCRIPT_XZ || self->family == SCRIPT_BZIP2) {
        self->syntax = syntax;
    }
    return true;
}

void script_see_option(script *self, int option) {
    self->given.with_names |= option == 'H';
    self->given.without_names |= option == 'h';
    self->given.matching_files |= option == 'l';
    self->given.other_files |= option == 'L';
    self->given.pattern_file |= option == 'f';
}

static bool has_gzip_suffix(const char *name) {
    static const char *const suffixes[] = {".gz", ".z", ".taz", ".tgz", "-gz", "-z", "_z"};
    const size_t length = strlen(name);
    for (size_t index = 0; index < COUNT_OF(suffixes); index++) {
        const size_t size = strlen(suffixes[index]);
        if (length > size && strcasecmp(name + length - size, suffixes[index]) == 0) {
            return true;
        }
    }
    return false;
}

// The file that an operand stands for: gzip and bzgrep try it with their suffixes too.
static const char *find_file(script_family family, const char *operand, arena *memory) {
    static const char *const gzip_suffixes[] = {".gz", ".z", "-z", ".Z", NULL}, *const bzip2_suffixes[] = {
                                                                                    ".bz2", NULL};
    struct stat status;
    const bool gzip = family == SCRIPT_GZIP;
    if ((!gzip && family != SCRIPT_BZIP2) || strcmp(operand, "-") == 0 ||
        (stat(operand, &status) == 0 ? gzip || S_ISREG(status.st_mode) : errno != ENOENT) ||
        (gzip && has_gzip_suffix(operand))) {
        return operand;
    }
    const size_t size = strlen(operand) + sizeof ".bz2";
    char *path = arena_new(memory, size, 1);
    for (const char *const *suffix = gzip ? gzip_suffixes : bzip2_suffixes; *suffix; suffix++) {
        snprintf(path, size, "%s%s", operand, *suffix);
        if (stat(path, &status) == 0 && (gzip || S_ISREG(status.st_mode))) {
            return path;
        }
    }
    return operand;
}

// Whether the script prints the names for -l and -L itself, and does not leave that to grep.
static bool lists_files(const script *self) {
    return (self->given.matching_files || self->given.other_files) && self->family != SCRIPT_ZSTD &&
           (self->family != SCRIPT_BZIP2 || self->has_operands);
}

static const char *shown_name(const script *self, const char *operand, const char *path, const char *label) {
    if (self->family == SCRIPT_BZIP2) {
        return self->has_operands ? path : label;
    }
    if (lists_files(self)) {
        return operand;
    }
    const bool is_input = strcmp(operand, "-") == 0;
    // zgrep and zstdgrep put their own --label before the user's.
    return is_input || (self->given.label && self->family != SCRIPT_XZ) ? label : operand;
}

static void name_files(const script *self, grep_options *options, arena *memory) {
    walk_options *walk = &options->walk;
    const size_t count = self->has_operands ? walk->operand_count : 1;
    const char **paths = arena_new(memory, count, sizeof *paths),
               **names = arena_new(memory, count, sizeof *names);
    for (size_t index = 0; index < count; index++) {
        const char *operand = self->has_operands ? walk->operands[index] : "-";
        paths[index] = find_file(self->family, operand, memory);
        names[index] = shown_name(self, operand, paths[index], options->label);
    }
    walk->operands = paths;
    walk->operand_count = count;
    walk->shown_names = names;
}

// How much text a decompressor gets through, and may find damaged, after grep has its answer. Unless grep
// stops for -q or -m, it empties the pipe.
static uint64_t bytes_read_on(const script *self, const grep_options *options) {
    if (self->family != SCRIPT_GZIP && self->family != SCRIPT_XZ) {
        return 0;
    }
    const bool stops = options->mode == SHOW_NOTHING || options->print.most != UINT64_MAX ||
                       (self->family == SCRIPT_XZ && lists_files(self));
    return stops ? PIPE_CAPACITY : UINT64_MAX;
}

static void run_a_grep_per_file(const script *self, grep_options *options, arena *memory) {
    options->grep_per_file = true;
    options->search.habits.reads_on = bytes_read_on(self, options);
    if (lists_files(self)) {
        options->mode = self->given.matching_files ? SHOW_MATCHING_FILES : SHOW_OTHER_FILES;
        options->print.style.colors = (color_scheme){0};
    }
    if (self->given.with_names && self->given.without_names && (self->family != SCRIPT_BZIP2)) {
        options->names = self->family == SCRIPT_GZIP ? NAMES_NEVER : NAMES_ALWAYS;
    }
    options->print.style.name_is_prefix =
        self->family == SCRIPT_BZIP2 && self->has_operands && !self->given.with_names;
    name_files(self, options, memory);
}

// xzgrep has a decompressor for these, which czgrep lacks, so their raw bytes would give another answer.
static bool names_lzop_file(const walk_options *walk) {
    bool found = false;
    for (size_t index = 0; index < walk->operand_count; index++) {
        found |= fnmatch("*[-.][lt]zo", walk->operands[index], 0) == 0;
    }
    return found;
}

void script_settle(script *self, grep_options *options, arena *memory) {
    if (!self->family) {
        return;
    }
    search_options *searching = &options->search;
    regex_options *pattern = &searching->regex;
    const bool is_utf8 = search_encoding(searching) || locale_is_utf8();
    const bool tells_binary = options->print.binary != BINARY_AS_TEXT;
    self->has_operands = options->walk.operand_count > 0;
    pattern->gnu = pattern->raw_lines = true;
    pattern->bytes |= !is_utf8;
    options->print.style.withholds_invalid_text = tells_binary && !pattern->bytes;
    options->print.reads_a_pipe = true;
    searching->habits.nul_ends_lines = tells_binary && !pattern->null_data;
    searching->habits.ignores_trailing_bytes = true;
    searching->habits.searches_unreadable = self->family != SCRIPT_XZ || !names_lzop_file(&options->walk);
    // No script searches directories, so there is nothing to follow, and one grep searches them all.
    if (options->walk.directories != DIRECTORIES_RECURSE) {
        run_a_grep_per_file(self, options, memory);
    }
}

void script_see_patterns(const script *self, const buffer *patterns, grep_options *options) {
    const search_options *searching = &options->search;
    size_t empty = 0;
    while (empty < patterns->length && patterns->bytes[empty] == '\n') {
        empty++;
    }
    const bool selects_none = patterns->length
                                  ? empty == patterns->length && searching->invert &&
                                        !searching->regex.whole_line && !searching->regex.whole_word
                                  : !searching->invert;
    if (self->family && selects_none) {
        options->print.most = 0;
    }
}

void script_pass_on_pattern(const script *self, const buffer *patterns, const grep_options *options,
                            char **arguments) {
    // A file of patterns may have been a pipe, which cannot be read again.
    if (!options->grep_per_file || options->search.regex.syntax != SYNTAX_PERL || self->given.pattern_file) {
        return;
    }
    const regex_source source = {(const char *)patterns->bytes, patterns->length - 1};
    cz_error unused;
    regex *pattern = regex_new(&source, 1, &options->search.regex, &unused);
    if (!pattern) {
        become_real_script(arguments);
    }
    regex_free(pattern);
}

void script_note_file(script *self, const file_report *file) {
    if (!file->name) {
        return;
    }
    const error_kind failure = file->error && !file->is_warning ? file->error->kind : ERROR_NONE;
    self->any_selected |= file->result.selected > 0;
    self->any_unselected |= file->result.selected == 0;
    self->any_unread |= failure == ERROR_DAMAGED || failure == ERROR_SYSTEM;
    self->any_unsearched |= failure == ERROR_UNSUPPORTED || failure == ERROR_USAGE;
}

// bzgrep and zstdgrep never learn how their decompressor fared, and want a selected line in every file.
int script_status(const script *self, const grep_options *options) {
    if (self->any_unsearched) {
        return 2;
    }
    if (self->family == SCRIPT_GZIP || self->family == SCRIPT_XZ) {
        return self->any_unread ? 2 : !self->any_selected;
    }
    return self->any_unselected && !(lists_files(self) && options->mode == SHOW_OTHER_FILES);
}

int script_failure_status(const script *self) {
    return self->family == SCRIPT_ZSTD && self->has_operands ? 1 : 2;
}
