// unicode_tables DIRECTORY: writes the tables of core/regex/unicode/unicode_tables.h as C on standard output,
// from the Unicode Character Database in DIRECTORY.
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/regex/set_table.h"
#include "core/regex/unicode/unicode_tables.h"
#include "tools/ucd_file.h"

enum { CODE_POINTS = 0x110000 };

// One value of a property, such as sc=Greek.
typedef struct {
    property_kind kind;
    char names[UCD_MAX_FIELDS][UNICODE_NAME_SIZE]; // the short name comes first
    size_t name_count;
    char_set_builder members;
} property;

typedef struct {
    const char *directory;
    property *properties;
    size_t count, capacity;
    arena memory;
} database;

static void add_name(property *value, const char *name) {
    if (value->name_count == UCD_MAX_FIELDS ||
        !unicode_loose_name(name, strlen(name), value->names[value->name_count++])) {
        ucd_fail(name, "too many names, or too long a name");
    }
}

// The result is valid until the next declaration.
static property *declare(database *data, property_kind kind, const char *name) {
    data->properties = memory_grow(data->properties, &data->capacity, data->count + 1, sizeof(property));
    property *value = &data->properties[data->count++];
    *value = (property){.kind = kind};
    add_name(value, name);
    return value;
}

static void define(database *data, property_kind kind, const char *name, char_set set) {
    char_set_add(&declare(data, kind, name)->members, set);
}

static property *find(database *data, property_kind kind, const char *name) {
    char loose[UNICODE_NAME_SIZE];
    const bool fits = unicode_loose_name(name, strlen(name), loose);
    for (size_t index = 0; fits && index < data->count; index++) {
        property *value = &data->properties[index];
        for (size_t alias = 0; value->kind == kind && alias < value->name_count; alias++) {
            if (strcmp(value->names[alias], loose) == 0) {
                return value;
            }
        }
    }
    ucd_fail(name, "not among the aliases");
}

static char_set members_of(database *data, property *value) {
    const char_set set = char_set_build(&data->memory, &value->members);
    char_set_add(&value->members, set);
    return set;
}

static char_set named(database *data, property_kind kind, const char *name) {
    return members_of(data, find(data, kind, name));
}

static char_set complement(database *data, char_set set) {
    return char_set_difference(&data->memory, char_set_range(&data->memory, 0, CODE_POINTS - 1), set);
}

static void declare_aliases(database *data, property_kind kind, const ucd_file *file, size_t first_field) {
    property *value = declare(data, kind, file->fields[first_field]);
    for (size_t field = first_field + 1; field < file->field_count; field++) {
        add_name(value, file->fields[field]);
    }
}

static const struct {
    const char *alias, *file;
    property_kind kind;
} breaks[] = {{"GCB", "auxiliary/GraphemeBreakProperty.txt", PROPERTY_GRAPHEME_BREAK},
              {"WB", "auxiliary/WordBreakProperty.txt", PROPERTY_WORD_BREAK},
              {"SB", "auxiliary/SentenceBreakProperty.txt", PROPERTY_SENTENCE_BREAK}};

static void read_aliases(database *data) {
    // Those that are not binary get no members, and are left out of the tables.
    for (ucd_file file = ucd_open(data->directory, "PropertyAliases.txt"); ucd_next(&file);) {
        declare_aliases(data, PROPERTY_BINARY, &file, 0);
    }
    for (ucd_file file = ucd_open(data->directory, "PropertyValueAliases.txt"); ucd_next(&file);) {
        if (strcmp(file.fields[0], "gc") == 0) {
            declare_aliases(data, PROPERTY_CATEGORY, &file, 1);
        } else if (strcmp(file.fields[0], "blk") == 0) {
            declare_aliases(data, PROPERTY_BLOCK, &file, 1);
        } else if (strcmp(file.fields[0], "sc") == 0) {
            declare_aliases(data, PROPERTY_SCRIPT, &file, 1);
            declare_aliases(data, PROPERTY_SCRIPT_EXTENSIONS, &file, 1);
        }
        for (size_t index = 0; index < COUNT_OF(breaks); index++) {
            if (strcmp(file.fields[0], breaks[index].alias) == 0) {
                declare_aliases(data, breaks[index].kind, &file, 1);
            }
        }
    }
}

// Reads the lines "RANGE ; VALUE VALUE...", or "RANGE ; VALUE" without `lists`. Returns the code points
// listed.
static char_set read_values(database *data, const char *name, property_kind kind, bool lists) {
    char_set_builder listed = {0};
    for (ucd_file file = ucd_open(data->directory, name); ucd_next(&file);) {
        if (file.field_count != 2) {
            continue;
        }
        const char_range range = ucd_range(file.fields[0]);
        char_set_add_range(&listed, range.first, range.last);
        for (char *rest = file.fields[1]; rest;) {
            char_set_add_range(&find(data, kind, strsep(&rest, lists ? " " : ""))->members, range.first,
                               range.last);
        }
    }
    return char_set_build(&data->memory, &listed);
}

static void read_categories(database *data) {
    read_values(data, "extracted/DerivedGeneralCategory.txt", PROPERTY_CATEGORY, false);
    for (size_t index = 0; index < data->count; index++) {
        property *value = &data->properties[index];
        if (value->kind == PROPERTY_CATEGORY && strlen(value->names[0]) == 2) {
            const char major[] = {value->names[0][0], '\0'};
            char_set_add(&find(data, PROPERTY_CATEGORY, major)->members, members_of(data, value));
        }
    }
    property *cased = find(data, PROPERTY_CATEGORY, "LC");
    add_name(cased, "L&");
    char_set_add(&cased->members, named(data, PROPERTY_CATEGORY, "Lu"));
    char_set_add(&cased->members, named(data, PROPERTY_CATEGORY, "Ll"));
    char_set_add(&cased->members, named(data, PROPERTY_CATEGORY, "Lt"));
}

static void read_scripts(database *data) {
    const char_set listed = read_values(data, "Scripts.txt", PROPERTY_SCRIPT, false);
    char_set_add(&find(data, PROPERTY_SCRIPT, "Unknown")->members, complement(data, listed));
    // A code point without extensions has its script as its only one.
    const char_set extended = read_values(data, "ScriptExtensions.txt", PROPERTY_SCRIPT_EXTENSIONS, true);
    for (size_t index = 0; index < data->count; index++) {
        property *value = &data->properties[index];
        if (value->kind == PROPERTY_SCRIPT_EXTENSIONS) {
            const char_set script = named(data, PROPERTY_SCRIPT, value->names[0]);
            char_set_add(&value->members, char_set_difference(&data->memory, script, extended));
        }
    }
}

static void read_blocks(database *data) {
    const char_set listed = read_values(data, "Blocks.txt", PROPERTY_BLOCK, false);
    char_set_add(&find(data, PROPERTY_BLOCK, "No_Block")->members, complement(data, listed));
}

static void read_breaks(database *data) {
    for (size_t index = 0; index < COUNT_OF(breaks); index++) {
        const char_set listed = read_values(data, breaks[index].file, breaks[index].kind, false);
        char_set_add(&find(data, breaks[index].kind, "Other")->members, complement(data, listed));
    }
}

static void read_binary_properties(database *data) {
    static const char *const files[] = {"PropList.txt", "DerivedCoreProperties.txt",
                                        "DerivedNormalizationProps.txt",
                                        "extracted/DerivedBinaryProperties.txt", "emoji/emoji-data.txt"};
    for (size_t index = 0; index < COUNT_OF(files); index++) {
        read_values(data, files[index], PROPERTY_BINARY, false);
    }
    define(data, PROPERTY_BINARY, "Any", complement(data, (char_set){0}));
    define(data, PROPERTY_BINARY, "Assigned", complement(data, named(data, PROPERTY_CATEGORY, "Cn")));
}

static void read_widths(database *data) {
    property *wide = declare(data, PROPERTY_WIDTH, "wide");
    for (ucd_file file = ucd_open(data->directory, "EastAsianWidth.txt"); ucd_next(&file);) {
        if (strcmp(file.fields[1], "W") == 0 || strcmp(file.fields[1], "F") == 0) {
            const char_range range = ucd_range(file.fields[0]);
            char_set_add_range(&wide->members, range.first, range.last);
        }
    }
}

static char_set with_category(database *data, char_set set, const char *category) {
    return char_set_union(&data->memory, set, named(data, PROPERTY_CATEGORY, category));
}

// UTS #18, Annex C. punct, digit and xdigit take its POSIX-compatible form.
static void define_posix_classes(database *data) {
    arena *memory = &data->memory;
    const char_set alpha = named(data, PROPERTY_BINARY, "Alphabetic");
    const char_set space = named(data, PROPERTY_BINARY, "White_Space");
    const char_set control = named(data, PROPERTY_CATEGORY, "Cc");
    const char_set symbol = char_set_difference(memory, named(data, PROPERTY_CATEGORY, "S"), alpha);
    const char_set alnum = with_category(data, alpha, "Nd");
    const char_set joining =
        with_category(data, with_category(data, named(data, PROPERTY_BINARY, "Join_Control"), "M"), "Pc");
    const char_set blank = with_category(data, char_set_range(memory, '\t', '\t'), "Zs");
    const char_set graph = complement(
        data, with_category(data, with_category(data, with_category(data, space, "Cc"), "Cs"), "Cn"));
    define(data, PROPERTY_POSIX, "alpha", alpha);
    define(data, PROPERTY_POSIX, "lower", named(data, PROPERTY_BINARY, "Lowercase"));
    define(data, PROPERTY_POSIX, "upper", named(data, PROPERTY_BINARY, "Uppercase"));
    define(data, PROPERTY_POSIX, "punct", with_category(data, symbol, "P"));
    define(data, PROPERTY_POSIX, "digit", char_set_range(memory, '0', '9'));
    define(data, PROPERTY_POSIX, "xdigit", named(data, PROPERTY_BINARY, "ASCII_Hex_Digit"));
    define(data, PROPERTY_POSIX, "alnum", alnum);
    define(data, PROPERTY_POSIX, "space", space);
    define(data, PROPERTY_POSIX, "blank", blank);
    define(data, PROPERTY_POSIX, "cntrl", control);
    define(data, PROPERTY_POSIX, "graph", graph);
    define(data, PROPERTY_POSIX, "print",
           char_set_difference(memory, char_set_union(memory, graph, blank), control));
    define(data, PROPERTY_POSIX, "word", char_set_union(memory, alnum, joining));
    define(data, PROPERTY_POSIX, "ascii", char_set_range(memory, 0, 0x7F));
}

static void define_perl_classes(database *data) {
    const char_set ascii_punct = char_set_intersection(&data->memory, named(data, PROPERTY_POSIX, "punct"),
                                                       named(data, PROPERTY_POSIX, "ascii"));
    define(data, PROPERTY_PERL, "punct", with_category(data, ascii_punct, "P"));
    define(data, PROPERTY_PERL, "digit", named(data, PROPERTY_CATEGORY, "Nd"));
    define(data, PROPERTY_PERL, "xdigit", named(data, PROPERTY_BINARY, "Hex_Digit"));
}

// To glibc a no-break space is no space, a digit beyond ASCII is a letter, and whatever else is visible is
// punctuation.
static void define_libc_classes(database *data) {
    static const char_range not_spaces[] = {{0x85, 0x85}, {0xA0, 0xA0}, {0x2007, 0x2007}, {0x202F, 0x202F}};
    const char_set unbreakable = {not_spaces, COUNT_OF(not_spaces)};
    arena *memory = &data->memory;
    const char_set alnum = named(data, PROPERTY_POSIX, "alnum");
    const char_set space = char_set_difference(memory, named(data, PROPERTY_POSIX, "space"), unbreakable);
    const char_set graph = char_set_difference(memory, named(data, PROPERTY_POSIX, "print"), space);
    define(data, PROPERTY_LIBC, "alpha",
           char_set_difference(memory, alnum, char_set_range(memory, '0', '9')));
    define(data, PROPERTY_LIBC, "word", char_set_union(memory, alnum, char_set_range(memory, '_', '_')));
    define(data, PROPERTY_LIBC, "space", space);
    define(data, PROPERTY_LIBC, "blank",
           char_set_difference(memory, named(data, PROPERTY_POSIX, "blank"), unbreakable));
    define(data, PROPERTY_LIBC, "cntrl",
           with_category(data, with_category(data, named(data, PROPERTY_POSIX, "cntrl"), "Zl"), "Zp"));
    define(data, PROPERTY_LIBC, "graph", graph);
    define(data, PROPERTY_LIBC, "punct", char_set_difference(memory, graph, alnum));
    define(data, PROPERTY_LIBC, "upper", with_category(data, named(data, PROPERTY_POSIX, "upper"), "Lt"));
}

// Equal sets share their ranges.
static void write_properties(database *data) {
    unicode_name *names = arena_new(&data->memory, data->count * UCD_MAX_FIELDS, sizeof *names);
    uint32_t *first_range = arena_new(&data->memory, data->count + 1, sizeof *first_range);
    size_t name_count = 0;
    set_table written = {0};
    printf("const char_range unicode_ranges[] = {\n");
    for (size_t index = 0; index < data->count; index++) {
        property *value = &data->properties[index];
        const char_set set = char_set_build(&data->memory, &value->members);
        const size_t known = written.count, number = set_table_add(&written, set);
        for (size_t range = 0; number == known && range < set.count; range++) {
            printf("    {0x%" PRIX32 ", 0x%" PRIX32 "},\n", set.ranges[range].first, set.ranges[range].last);
        }
        first_range[number + 1] = first_range[number] + (uint32_t)set.count;
        for (size_t alias = 0; set.count && alias < value->name_count; alias++) {
            names[name_count] = (unicode_name){value->kind, "", first_range[number], (uint32_t)set.count};
            memcpy(names[name_count++].name, value->names[alias], UNICODE_NAME_SIZE);
        }
    }
    set_table_free(&written);
    qsort(names, name_count, sizeof *names, unicode_compare_names);
    printf("};\n\nconst unicode_name unicode_names[] = {\n");
    for (size_t index = 0; index < name_count; index++) {
        const unicode_name *name = &names[index];
        if (index == 0 || unicode_compare_names(name - 1, name) != 0) {
            printf("    {%d, \"%s\", %" PRIu32 ", %" PRIu32 "},\n", (int)name->kind, name->name,
                   name->first_range, name->range_count);
        }
    }
    printf("};\nconst size_t unicode_name_count = COUNT_OF(unicode_names);\n\n");
}

// Puts `character` into the cycle of `other`.
static void join_cycle(uint32_t *next, const char *character, const char *other) {
    const uint32_t added = ucd_range(character).first, member = ucd_range(other).first;
    next[added] = next[member] ? next[member] : member;
    next[member] = added;
}

static void write_links(const char *name, const uint32_t *next) {
    printf("const unicode_case_link %ss[] = {\n", name);
    for (uint32_t character = 0; character < CODE_POINTS; character++) {
        if (next[character]) {
            printf("    {0x%" PRIX32 ", 0x%" PRIX32 "},\n", character, next[character]);
        }
    }
    printf("};\nconst size_t %s_count = COUNT_OF(%ss);\n\n", name, name);
}

static void write_capital_links(database *data) {
    enum { UPPERCASE_FIELD = 12 };
    uint32_t *next = arena_new(&data->memory, CODE_POINTS, sizeof *next);
    for (ucd_file file = ucd_open(data->directory, "UnicodeData.txt"); ucd_next(&file);) {
        if (file.field_count > UPPERCASE_FIELD && *file.fields[UPPERCASE_FIELD]) {
            join_cycle(next, file.fields[0], file.fields[UPPERCASE_FIELD]);
        }
    }
    write_links("unicode_capital_link", next);
}

static void write_case_links(database *data) {
    uint32_t *next = arena_new(&data->memory, CODE_POINTS, sizeof *next);
    ucd_file file = ucd_open(data->directory, "CaseFolding.txt");
    while (ucd_next(&file)) {
        // Simple folding is the common (C) and the simple (S) mappings.
        if (file.field_count >= 3 && (strcmp(file.fields[1], "C") == 0 || strcmp(file.fields[1], "S") == 0)) {
            join_cycle(next, file.fields[0], file.fields[2]);
        }
    }
    write_links("unicode_case_link", next);
    printf("const char unicode_data_version[] = \"%s\";\n", file.version);
}

int main(int argc, char **argv) {
    if (argc != 2) {
        ucd_fail("usage", "unicode_tables DIRECTORY");
    }
    database data = {.directory = argv[1]};
    read_aliases(&data);
    read_categories(&data);
    read_scripts(&data);
    read_blocks(&data);
    read_breaks(&data);
    read_binary_properties(&data);
    read_widths(&data);
    define_posix_classes(&data);
    define_perl_classes(&data);
    define_libc_classes(&data);
    printf("// Generated by tools/unicode_tables.c from the Unicode Character Database, (c) Unicode, Inc.\n"
           "#include \"core/regex/unicode/unicode_tables.h\"\n\n");
    write_properties(&data);
    write_capital_links(&data);
    write_case_links(&data);
    free(data.properties);
    arena_free(&data.memory);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        ucd_fail("standard output", "cannot write");
    }
    return 0;
}
