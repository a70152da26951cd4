#include "cli/czgrep/options.h"

#include <getopt.h>
#include <stdlib.h>

#include "cli/arguments.h"

enum {
    OPTION_ENGINE = 256,
    OPTION_MATCHER,
    OPTION_ALGORITHM,
    OPTION_TWIST,
    OPTION_ISA,
    OPTION_NO_VERIFY,
    OPTION_NO_UNICODE,
    OPTION_EXPLAIN,
    OPTION_HELP,
};

static const struct option long_options[] = {
    {"extended-regexp", no_argument, NULL, 'E'},
    {"fixed-strings", no_argument, NULL, 'F'},
    {"basic-regexp", no_argument, NULL, 'G'},
    {"perl-regexp", no_argument, NULL, 'P'},
    {"regexp", required_argument, NULL, 'e'},
    {"ignore-case", no_argument, NULL, 'i'},
    {"word-regexp", no_argument, NULL, 'w'},
    {"line-regexp", no_argument, NULL, 'x'},
    {"invert-match", no_argument, NULL, 'v'},
    {"count", no_argument, NULL, 'c'},
    {"quiet", no_argument, NULL, 'q'},
    {"files-with-matches", no_argument, NULL, 'l'},
    {"line-number", no_argument, NULL, 'n'},
    {"text", no_argument, NULL, 'a'},
    {"binary", no_argument, NULL, 'U'},
    {"threads", required_argument, NULL, 'j'},
    {"engine", required_argument, NULL, OPTION_ENGINE},
    {"matcher", required_argument, NULL, OPTION_MATCHER},
    {"algorithm", required_argument, NULL, OPTION_ALGORITHM},
    {"twist", required_argument, NULL, OPTION_TWIST},
    {"isa", required_argument, NULL, OPTION_ISA},
    {"no-verify", no_argument, NULL, OPTION_NO_VERIFY},
    {"no-unicode", no_argument, NULL, OPTION_NO_UNICODE},
    {"explain", no_argument, NULL, OPTION_EXPLAIN},
    {"help", no_argument, NULL, OPTION_HELP},
    {"version", no_argument, NULL, 'V'},
    {0},
};

const char *command_help(void) {
    return "Usage: czgrep [OPTION...] PATTERN [FILE...]\n"
           "Searches plain or compressed files. With no FILE, or with -, it reads standard input.\n"
           "\n"
           "  -E, -F, -G, -P        extended (the default), fixed, basic or Perl syntax\n"
           "  -e, --regexp=PATTERN  a pattern; may be repeated\n"
           "  -i, --ignore-case     ignore case\n"
           "  -w, -x                match whole words, or whole lines\n"
           "  -v, --invert-match    select the lines that do not match\n"
           "  -c, --count           print the number of selected lines\n"
           "  -n, --line-number     print line numbers\n"
           "  -a, --text            print the lines of binary files too\n"
           "  -U, --binary          treat CR and a byte-order mark as ordinary text\n"
           "\n"
           "  --engine=NAME         auto (the default), plain, pipe, decompress, lz4grep or utf8grep\n"
           "  --matcher=NAME        bitstream, hyperscan or pcre2\n"
           "  --algorithm=NAME      a variant of the engine\n"
           "  --twist=WIDTH         1, 2, 4 or 8 bits a class code\n"
           "  --isa=NAME            scalar, avx2 or avx512\n"
           "  -j, --threads=N       the default is the CPUs that the process may use\n"
           "  --no-verify           skip checksums\n"
           "  --no-unicode          pattern and text are bytes, and classes are ASCII\n"
           "  --explain             print the route taken, and why, on standard error\n"
           "\n"
           "The exit status is 0 if a line is selected, 1 if none is, and 2 after an error.\n";
}

static void add_pattern(command *self, const char *text) {
    self->patterns[self->pattern_count++] = (regex_source){text, strlen(text)};
}

static bool apply(command *self, int option, const char *value, cz_error *error) {
    search_options *options = &self->search;
    switch (option) {
    case 'E':
        options->regex.syntax = SYNTAX_EXTENDED;
        break;
    case 'F':
        options->regex.syntax = SYNTAX_FIXED;
        break;
    case 'G':
        options->regex.syntax = SYNTAX_BASIC;
        break;
    case 'P':
        options->regex.syntax = SYNTAX_PERL;
        break;
    case 'e':
        add_pattern(self, value);
        break;
    case 'i':
        options->regex.ignore_case = true;
        break;
    case 'w':
        options->regex.whole_word = true;
        break;
    case 'x':
        options->regex.whole_line = true;
        break;
    case 'v':
        options->invert = true;
        break;
    case 'c':
        self->count = true;
        break;
    case 'q':
        self->quiet = true;
        options->enough = 1;
        break;
    case 'l':
        self->list = true;
        options->enough = 1;
        break;
    case 'n':
        self->print.line_numbers = true;
        break;
    case 'a':
        self->print.binary_as_text = true;
        break;
    case 'U':
        options->regex.raw_lines = true;
        break;
    case 'j':
        return argument_count(value, "the number of threads", 1, UINT32_MAX, &options->threads, error);
    case OPTION_ENGINE:
        options->engine = value;
        break;
    case OPTION_MATCHER:
        options->matcher = value;
        break;
    case OPTION_ALGORITHM:
        options->algorithm = value;
        break;
    case OPTION_TWIST:
        return argument_count(value, "the twist width", 1, 8, &options->twist, error);
    case OPTION_ISA:
        return isa_from_name(value, &options->isa, error);
    case OPTION_NO_VERIFY:
        options->no_verify = true;
        break;
    case OPTION_NO_UNICODE:
        options->regex.bytes = true;
        break;
    case OPTION_EXPLAIN:
        self->explain = true;
        break;
    case 'V':
        self->version = true;
        break;
    default:
        self->help = true;
    }
    return true;
}

bool command_parse(command *self, int count, char **arguments, cz_error *error) {
    *self = (command){.patterns = memory_new((size_t)count, sizeof *self->patterns)};
    for (int option;
         (option = getopt_long(count, arguments, ":EFGPe:iwxvcqlnaUj:V", long_options, NULL)) != -1;) {
        if (!argument_known(option, arguments, error) || !apply(self, option, optarg, error)) {
            return false;
        }
    }
    if (!self->pattern_count && !self->help && !self->version) {
        if (optind == count) {
            return error_set(error, ERROR_USAGE, "no pattern given; see 'czgrep --help'");
        }
        add_pattern(self, arguments[optind++]);
    }
    static const char *const standard_input[] = {"-"};
    self->files = optind < count ? (const char *const *)arguments + optind : standard_input;
    self->file_count = optind < count ? (size_t)(count - optind) : 1;
    return true;
}

void command_free(command *self) {
    free(self->patterns);
}
