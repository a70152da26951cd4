#include "harness/measure/disputed.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/utf8.h"
#include "core/regex/unicode/unicode.h"
#include "harness/measure/second_opinion.h"

// Each version of Unicode adds characters to the planes that end here, which by now hold far more than
// FEWEST.
enum { LAST_ALLOCATED = 0x3FFFF, FEWEST_ASSIGNED = 50000 };

static void add_once(arena *owner, string_list *names, const char *name) {
    if (string_list_find(names, name) == names->count) {
        string_list_add(owner, names, name);
    }
}

// `escape` follows a backslash.
static const char *property_of_escape(arena *owner, const char *escape) {
    if (strchr("pP", *escape)) {
        return escape[1] == '{' ? text_format(owner, "%.*s", (int)strcspn(escape + 2, "}"), escape + 2)
                                : text_format(owner, "%.1s", escape + 1);
    }
    return strchr("wWbB<>", *escape) ? "word"
           : strchr("dD", *escape)   ? "Nd"
           : strchr("sS", *escape)   ? "space"
                                     : NULL;
}

string_list disputed_properties(arena *owner, const char *text) {
    string_list names = {0};
    for (; *text; text++) {
        const char *flags = text_after(text, "(?"), *name = NULL;
        if (flags && memchr(flags, 'i', strcspn(flags, ":)<"))) {
            name = "Changes_When_Casemapped";
        } else if (*text == '\\' && text[1]) {
            name = property_of_escape(owner, ++text);
        }
        if (name) {
            add_once(owner, &names, name);
        }
    }
    return names;
}

typedef struct {
    const bench *setting;
    const trial *subject;
    arena *memory;
    const char *class; // the pattern for one character with the property
    char_set_builder found;
} inquiry;

typedef struct {
    uint32_t *items;
    size_t count;
} character_list;

static character_list list_of(arena *owner, char_set set) {
    character_list list = {arena_new(owner, char_set_size(set), sizeof *list.items), 0};
    for (size_t index = 0; index < set.count; index++) {
        for (uint32_t member = set.ranges[index].first; member <= set.ranges[index].last; member++) {
            list.items[list.count++] = member;
        }
    }
    return list;
}

// How many of `characters` the oracle puts in the class; NO_COUNT if it does not know the class.
static bool count_members(const inquiry *self, character_list characters, uint64_t *count, cz_error *error) {
    excerpt file;
    if (!excerpt_open(self->memory, &file, error)) {
        return false;
    }
    // LF comes first, or U+FEFF could pass for a byte-order mark.
    for (size_t index = 0; index < characters.count; index++) {
        uint8_t line[1 + UTF8_MAX_LENGTH] = {'\n'};
        fwrite(line, 1, 1 + utf8_encode(characters.items[index], line + 1), file.stream);
    }
    const bool ok = excerpt_flush(&file, error) &&
                    ask_oracle(self->setting, self->subject, self->class, file.path, count, error);
    fclose(file.stream);
    return ok;
}

// The oracle only counts, so the characters that it does not classify as czgrep does are found by halving.
static bool find_exceptions(inquiry *self, character_list characters, bool members, cz_error *error) {
    uint64_t count = NO_COUNT;
    if (characters.count && !count_members(self, characters, &count, error)) {
        return false;
    }
    if (count > characters.count || count == (members ? characters.count : 0)) {
        return true;
    }
    if (count == (members ? 0 : characters.count)) {
        for (size_t index = 0; index < characters.count; index++) {
            char_set_add_range(&self->found, characters.items[index], characters.items[index]);
        }
        return true;
    }
    const size_t half = characters.count / 2;
    return find_exceptions(self, (character_list){characters.items, half}, members, error) &&
           find_exceptions(self, (character_list){characters.items + half, characters.count - half}, members,
                           error);
}

static bool compare_property(inquiry *self, const char *name, char_set characters, cz_error *error) {
    char_set set;
    bool negated;
    if (!unicode_property(name, strlen(name), UNICODE_STANDARD, &set, &negated)) {
        return true;
    }
    arena *memory = self->memory;
    self->class = text_equal(name, "word") ? "\\w" : text_format(memory, "\\p{%s}", name);
    return find_exceptions(self, list_of(memory, char_set_intersection(memory, characters, set)), !negated,
                           error) &&
           find_exceptions(self, list_of(memory, char_set_difference(memory, characters, set)), negated,
                           error);
}

// Versions are told apart by the number of characters that they assign.
static bool versions_differ(inquiry *self, bool *differ, cz_error *error) {
    arena *memory = self->memory;
    const char_set asked =
        char_set_intersection(memory, char_set_universe(true), char_set_range(memory, 0x80, LAST_ALLOCATED));
    char_set unassigned;
    bool negated;
    uint64_t theirs;
    self->class = "\\P{Cn}";
    if (!count_members(self, list_of(memory, asked), &theirs, error)) {
        return false;
    }
    *differ = theirs >= FEWEST_ASSIGNED && theirs < char_set_size(asked) &&
              unicode_property("Cn", 2, UNICODE_STANDARD, &unassigned, &negated) &&
              theirs != char_set_size(char_set_difference(memory, asked, unassigned));
    return true;
}

// Moves `*offset` past the line's next character that is not ASCII; false if there is none.
static bool next_character(const char *line, size_t length, size_t *offset, uint32_t *character) {
    while (*offset < length) {
        const uint32_t size = utf8_decode((const uint8_t *)line + *offset, length - *offset, character);
        *offset += size ? size : 1;
        if (size > 1) {
            return true;
        }
    }
    return false;
}

typedef void line_visitor(void *context, const char *line, size_t length);

static bool visit_lines(const corpus *text, line_visitor *visit, void *context, cz_error *error) {
    FILE *stream = fopen(text->path, "re");
    char *line = NULL;
    size_t capacity = 0;
    for (ssize_t length; stream && (length = getline(&line, &capacity, stream)) > 0;) {
        visit(context, line, (size_t)length);
    }
    const bool ok = (stream && feof(stream)) || error_system(error, errno, "cannot read the corpus");
    free(line);
    if (stream) {
        fclose(stream);
    }
    return ok || error_blame(error, text->path);
}

static void mark_characters(void *context, const char *line, size_t length) {
    bool *seen = context;
    uint32_t character;
    for (size_t offset = 0; next_character(line, length, &offset, &character);) {
        seen[character] = true;
    }
}

static bool characters_of(arena *owner, const corpus *text, char_set *set, cz_error *error) {
    bool *seen = arena_new(owner, LAST_CODE_POINT + 1, sizeof *seen);
    const bool ok = visit_lines(text, mark_characters, seen, error);
    char_set_builder builder = {0};
    for (uint32_t character = 0; character <= LAST_CODE_POINT; character++) {
        if (seen[character]) {
            char_set_add_range(&builder, character, character);
        }
    }
    *set = char_set_build(owner, &builder);
    return ok;
}

bool disputed_characters(const bench *setting, const trial *subject, const string_list *properties,
                         char_set *found, cz_error *error) {
    arena memory = {0};
    inquiry self = {.setting = setting, .subject = subject, .memory = &memory};
    char_set characters = {0};
    bool differ = false;
    bool ok = versions_differ(&self, &differ, error) &&
              (!differ || characters_of(&memory, subject->corpus, &characters, error));
    for (size_t index = 0; ok && index < properties->count; index++) {
        ok = compare_property(&self, properties->items[index], characters, error);
    }
    *found = char_set_build(&setting->space->memory, &self.found);
    arena_free(&memory);
    return ok;
}

typedef struct {
    char_set characters;
    FILE *out;
    uint64_t count;
} line_copier;

static void copy_if_disputed(void *context, const char *line, size_t length) {
    line_copier *self = context;
    uint32_t character;
    for (size_t offset = 0; next_character(line, length, &offset, &character);) {
        if (char_set_has(self->characters, character)) {
            fwrite(line, 1, length, self->out);
            self->count++;
            return;
        }
    }
}

bool disputed_lines(const corpus *text, char_set characters, FILE *out, uint64_t *count, cz_error *error) {
    line_copier copier = {characters, out, 0};
    const bool ok = visit_lines(text, copy_if_disputed, &copier, error);
    *count = copier.count;
    return ok;
}
