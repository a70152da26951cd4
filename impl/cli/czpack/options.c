#include "cli/czpack/options.h"

#include <getopt.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/arguments.h"
#include "core/base/memory.h"

enum {
    OPTION_FORMAT = 256,
    OPTION_LEVEL,
    OPTION_BLOCK_SIZE,
    OPTION_CHUNK_SIZE,
    OPTION_CONTENT_CHECKSUM,
    OPTION_NO_CUT,
    OPTION_UNCHECKED_BLOCKS,
    OPTION_INDEX,
    OPTION_ISA,
    OPTION_ALGORITHM,
    OPTION_FINDER,
    OPTION_ENCODING,
    OPTION_SEARCH_BUFFER,
    OPTION_LOOK_AHEAD,
    OPTION_CHUNKS,
    OPTION_DUMP,
};

static const struct option long_options[] = {
    {"format", required_argument, NULL, OPTION_FORMAT},
    {"decompress", no_argument, NULL, 'd'},
    {"output", required_argument, NULL, 'o'},
    {"stdout", no_argument, NULL, 'c'},
    {"force", no_argument, NULL, 'f'},
    {"keep", no_argument, NULL, 'k'},
    {"quiet", no_argument, NULL, 'q'},
    {"threads", required_argument, NULL, 'j'},
    {"isa", required_argument, NULL, OPTION_ISA},
    {"level", required_argument, NULL, OPTION_LEVEL},
    {"fast", no_argument, NULL, '1'},
    {"best", no_argument, NULL, '9'},
    {"block-size", required_argument, NULL, OPTION_BLOCK_SIZE},
    {"content-checksum", no_argument, NULL, OPTION_CONTENT_CHECKSUM},
    {"no-cut", no_argument, NULL, OPTION_NO_CUT},
    {"unchecked-blocks", no_argument, NULL, OPTION_UNCHECKED_BLOCKS},
    {"index", no_argument, NULL, OPTION_INDEX},
    {"chunk-size", required_argument, NULL, OPTION_CHUNK_SIZE},
    {"chunks", required_argument, NULL, OPTION_CHUNKS},
    {"algorithm", required_argument, NULL, OPTION_ALGORITHM},
    {"finder", required_argument, NULL, OPTION_FINDER},
    {"encoding", required_argument, NULL, OPTION_ENCODING},
    {"search-buffer", required_argument, NULL, OPTION_SEARCH_BUFFER},
    {"look-ahead", required_argument, NULL, OPTION_LOOK_AHEAD},
    {"dump", no_argument, NULL, OPTION_DUMP},
    {"test", no_argument, NULL, 't'},
    {"verbose", no_argument, NULL, 'v'},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'V'},
    {0},
};

const char *command_help(void) {
    return "Usage: czpack --format FORMAT [OPTION...] [IN] [-o OUT]\n"
           "       czpack -d [OPTION...] [IN] [-o OUT]\n"
           "Compresses or unpacks one file, and always keeps it. Without IN, or with -, it reads standard\n"
           "input. Without OUT it adds or removes the extension, or writes to standard output.\n"
           "\n"
           "  --format=FORMAT       utf8-lz4, lz1 or repair\n"
           "  -d, --decompress      unpack any format that czgrep reads\n"
           "  -t, --test            unpack and check, but write nothing\n"
           "  -v, --verbose         name the OpenCL device\n"
           "  -o, --output=OUT      write to OUT; - is standard output\n"
           "  -c, --stdout          write to standard output\n"
           "  -f, --force           overwrite OUT, or write compressed data to a terminal\n"
           "  -q, --quiet           show no progress on a terminal\n"
           "  -j, --threads=N       the default is the CPUs that the process may use\n"
           "  --isa=NAME            scalar, avx2 or avx512\n"
           "\n"
           "utf8-lz4: standard LZ4, cut between characters\n"
           "  --level=fast|high     also -1 and -9; the default is fast\n"
           "  --index               add summaries, by which czgrep skips blocks that cannot match\n"
           "  --block-size=SIZE     up to 4M; the default is 1M, or 4M at the high level. With --index\n"
           "                        it is 256K, or 512K\n"
           "  --content-checksum    add a checksum of the text to those of the blocks\n"
           "  --unchecked-blocks    leave out the blocks' checksums, for readers that cannot take them\n"
           "  --no-cut              ignore characters, to measure what cutting costs\n"
           "\n"
           "lz1: LZ77 triples\n"
           "  --algorithm=NAME      serial, divide (the default), search or gpu\n"
           "  --finder=NAME         for serial and divide: indexed (the default) or exhaustive\n"
           "  --encoding=BITS       12 or 16 (the default) for an offset and for a length\n"
           "  --search-buffer=SIZE  the farthest offset; the default is all that the bits allow\n"
           "  --look-ahead=SIZE     the longest match; likewise\n"
           "  --chunk-size=SIZE     the default is 1M\n"
           "  --chunks=N            instead, this many chunks\n"
           "  --dump                list the triples of IN\n"
           "\n"
           "Examples:\n"
           "  czpack --format utf8-lz4 notes.txt      writes notes.txt.lz4\n"
           "  czpack -d old.Z -o - | less\n"
           "\n"
           "The exit status is 0, or 2 after an error.\n";
}

static bool parse_level(const char *text, uint32_t *level, cz_error *error) {
    *level = strcmp(text, "fast") == 0 ? 1 : strcmp(text, "high") == 0 ? 9 : 0;
    return *level || argument_count(text, "the level, if not fast or high,", 1, 12, level, error);
}

static bool apply(command *self, int option, const char *value, cz_error *error) {
    pack_options *options = &self->options;
    switch (option) {
    case OPTION_FORMAT:
        return (self->format = pack_format_named(value, error)) != NULL;
    case 'd':
        self->unpack = true;
        break;
    case 'o':
        self->to = value;
        break;
    case 'c':
        self->to = "-";
        break;
    case 'f':
        self->replace = true;
        break;
    case 'k':
        break;
    case 'q':
        self->quiet = true;
        break;
    case 'j':
        return argument_count(value, "the number of threads", 1, 1024, &options->threads, error);
    case OPTION_ISA:
        return isa_from_name(value, &options->isa, error) &&
               (isa_available(options->isa) ||
                error_set(error, ERROR_UNSUPPORTED, "this CPU does not have %s", value));
    case OPTION_LEVEL:
        return parse_level(value, &options->level, error);
    case OPTION_BLOCK_SIZE:
        return argument_size(value, "the block size", &options->block_size, error);
    case OPTION_CHUNK_SIZE:
        return argument_size(value, "the chunk size", &options->block_size, error);
    case OPTION_CONTENT_CHECKSUM:
        options->content_checksum = true;
        break;
    case OPTION_CHUNKS:
        return argument_count(value, "the number of chunks", 1, UINT32_MAX, &options->chunks, error);
    case OPTION_UNCHECKED_BLOCKS:
        options->unchecked_blocks = true;
        return true;
    case OPTION_NO_CUT:
        options->no_cut = true;
        break;
    case OPTION_INDEX:
        options->index = true;
        break;
    case OPTION_ALGORITHM:
        options->algorithm = value;
        break;
    case OPTION_FINDER:
        options->finder = value;
        break;
    case OPTION_ENCODING:
        return argument_count(value, "the encoding", 12, 16, &options->encoding, error);
    case OPTION_SEARCH_BUFFER:
        return argument_size(value, "the search buffer", &options->search_buffer, error);
    case OPTION_LOOK_AHEAD:
        return argument_size(value, "the look-ahead buffer", &options->look_ahead, error);
    case OPTION_DUMP:
        self->dump = self->unpack = true;
        self->to = self->to ? self->to : "-";
        break;
    case 't':
        self->unpack = true;
        self->to = "/dev/null";
        break;
    case 'v':
        self->verbose = true;
        break;
    case 'h':
        self->help = true;
        break;
    case 'V':
        self->version = true;
        break;
    default:
        options->level = (uint32_t)(option - '0');
    }
    return true;
}

// An option of another format would be ignored in silence.
static bool check_format_options(const command *self, cz_error *error) {
    const pack_options *given = &self->options;
    const char *name = self->format->name;
    const bool for_lz4 =
        given->level || given->content_checksum || given->no_cut || given->unchecked_blocks || given->index;
    const bool for_lz1 = given->algorithm || given->finder || given->encoding || given->search_buffer ||
                         given->look_ahead || given->chunks;
    return ((!for_lz4 || strcmp(name, "utf8-lz4") == 0) && (!for_lz1 || strcmp(name, "lz1") == 0) &&
            (!given->block_size || strcmp(name, "repair") != 0)) ||
           error_set(error, ERROR_USAGE,
                     "an option was given that format %s does not have; see 'czpack --help'", name);
}

static bool derive_output_name(command *self, cz_error *error) {
    const size_t room = strlen(self->from) + 8;
    self->to = self->made_name = memory_new(room, 1);
    snprintf(self->made_name, room, "%s%s", self->from, self->unpack ? "" : self->format->extension);
    char *dot = strrchr(self->made_name, '.');
    if (self->unpack && (!dot || dot == self->made_name || dot[-1] == '/' || strchr(dot, '/'))) {
        return error_set(error, ERROR_USAGE, "'%s' has no extension to remove; name the output with -o",
                         self->from);
    }
    if (self->unpack) {
        *dot = '\0';
    }
    return true;
}

bool command_parse(command *self, int count, char **arguments, cz_error *error) {
    *self = (command){.options = {.threads = cpu_count(), .isa = isa_best()}};
    for (int option;
         (option = getopt_long(count, arguments, ":do:cfkqtvj:hV123456789", long_options, NULL)) != -1;) {
        if (!argument_known(option, arguments, error) || !apply(self, option, optarg, error)) {
            return false;
        }
    }
    if (self->help || self->version) {
        return true;
    }
    if (!self->unpack && !self->format) {
        return error_set(error, ERROR_USAGE, "give --format or -d; see 'czpack --help'");
    }
    if (!self->unpack && !check_format_options(self, error)) {
        return false;
    }
    if (count - optind > 1) {
        return error_set(error, ERROR_USAGE, "czpack takes one input; name the output with -o");
    }
    self->from = optind < count && strcmp(arguments[optind], "-") != 0 ? arguments[optind] : NULL;
    if (!self->to && self->from) {
        return derive_output_name(self, error);
    }
    self->to = self->to && strcmp(self->to, "-") != 0 ? self->to : NULL;
    return self->to || self->unpack || self->replace || !isatty(STDOUT_FILENO) ||
           error_set(error, ERROR_USAGE,
                     "compressed data is not written to a terminal; use -o, or -f to force it");
}

void command_free(command *self) {
    free(self->made_name);
}
