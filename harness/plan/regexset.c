#include "harness/plan/regexset.h"

#include <string.h>
#include <strings.h>

#include "harness/support/json.h"

// LONGEST_ARGUMENT is Linux's limit, and the strings of a pattern are one argument.
enum { MOST_DRAWS = 1000, LONGEST_ARGUMENT = 128 * 1024, LONGEST_LIST = 1000000 };

static bool parse_list_recipe(json_t *definition, const char *what, list_recipe *list, cz_error *error) {
    static const char *const kinds[] = {[LIST_WORDS] = "words", "addresses", "regexes"};
    const char *kind = NULL;
    int count = 0, seed = 1, altered = 0;
    if (!json_fields(definition, what, error, "{s:s s:i s?i s?b !}", "of", &kind, "count", &count, "seed",
                     &seed, "altered", &altered)) {
        return false;
    }
    *list = (list_recipe){LIST_REGEXES, (uint64_t)seed, (uint32_t)count, altered};
    while (list->kind != LIST_NONE && !text_equal(kinds[list->kind], kind)) {
        list->kind--;
    }
    return (list->kind != LIST_NONE && count >= 1 && count <= LONGEST_LIST) ||
           error_set(error, ERROR_USAGE, "%s: a list is of words, addresses or regexes, and has 1 to %d",
                     what, LONGEST_LIST);
}

static bool parse_pattern(arena *owner, json_t *definition, size_t number, pattern *self, cz_error *error) {
    const char *what = text_format(owner, "pattern %zu", number);
    json_t *dialects = NULL, *published = NULL, *flags = NULL, *list = NULL;
    const char *oracle = NULL;
    self->definition = definition;
    if (!json_fields(definition, what, error, "{s:s s:s s?o s?o s?o s?o s?s !}", "id", &self->id, "text",
                     &self->text, "dialects", &dialects, "published", &published, "flags", &flags, "list",
                     &list, "oracle", &oracle) ||
        !json_strings(owner, flags, what, &self->flags, error) ||
        (list && !parse_list_recipe(list, what, &self->list, error))) {
        return false;
    }
    if (!text_is_name(self->id)) {
        return error_set(error, ERROR_USAGE, "%s: an id is made of letters, digits and \"._-\"", what);
    }
    bool spelled = !dialects || json_is_object(dialects);
    for (void *entry = json_object_iter(dialects); entry; entry = json_object_iter_next(dialects, entry)) {
        spelled = spelled && json_is_string(json_object_iter_value(entry));
    }
    return spelled || error_set(error, ERROR_USAGE, "%s: dialects: expected an object of strings", what);
}

static bool parse_patterns(arena *owner, const json_t *patterns, regexset *set, cz_error *error) {
    bool ok = true;
    for (size_t index = 0; ok && index < json_array_size(patterns); index++) {
        ok = parse_pattern(owner, json_array_get(patterns, index), index + 1,
                           APPEND(owner, set->patterns, set->count), error);
    }
    return ok;
}

typedef struct {
    int seed, draws, alternation, at_most;
} draw_settings;

static bool add_draws(workspace *space, const draw_settings *settings, json_int_t length, json_int_t strings,
                      regexset *set, cz_error *error) {
    arena *memory = &space->memory;
    const int seed = settings->seed;
    const bool alternation = settings->alternation;
    if (length < 1 || strings < 1 || length >= LONGEST_ARGUMENT ||
        strings > LONGEST_ARGUMENT / (length * (alternation ? 2 : 1) + 1)) {
        return error_set(
            error, ERROR_USAGE,
            "drawn: lengths and strings are positive integers, and a pattern has at most %d bytes",
            LONGEST_ARGUMENT);
    }
    for (int draw = 1; draw <= settings->draws; draw++) {
        const string_draw recipe = {
            (uint64_t)seed << 48 ^ (uint64_t)draw << 36 ^ (uint64_t)strings << 18 ^ (uint64_t)length,
            (uint32_t)length, (uint32_t)strings, alternation, (uint32_t)settings->at_most};
        const char *id = text_format(memory, "m%u-r%u-%d", recipe.length, recipe.strings, draw);
        const char *text = text_format(memory, "%u of %u bytes, draw %d, seed %d", recipe.strings,
                                       recipe.length, draw, seed);
        json_t *definition = json_pack("{s:s s:s s:{s:I s:I}}", "id", id, "text", text, "parameters",
                                       "length", length, "strings", strings);
        *APPEND(memory, set->patterns, set->count) = (pattern){
            .id = id, .text = text, .draw = recipe, .definition = workspace_keep(space, definition)};
    }
    return true;
}

static bool parse_drawn(workspace *space, json_t *drawn, regexset *set, cz_error *error) {
    json_t *lengths = NULL, *strings = NULL;
    draw_settings settings = {0};
    bool ok = json_fields(drawn, "drawn", error, "{s:i s:i s:o s:o s?b s?i !}", "seed", &settings.seed,
                          "draws", &settings.draws, "lengths", &lengths, "strings", &strings, "alternation",
                          &settings.alternation, "at_most", &settings.at_most) &&
              ((settings.draws >= 1 && settings.draws <= MOST_DRAWS) ||
               error_set(error, ERROR_USAGE, "drawn: draws must be from 1 to %d", MOST_DRAWS)) &&
              (settings.at_most >= 0 || error_set(error, ERROR_USAGE, "drawn: at_most must not be negative"));
    for (size_t row = 0; row < json_array_size(strings); row++) {
        for (size_t column = 0; ok && column < json_array_size(lengths); column++) {
            ok = add_draws(space, &settings, json_integer_value(json_array_get(lengths, column)),
                           json_integer_value(json_array_get(strings, row)), set, error);
        }
    }
    return ok;
}

static bool parse_json(workspace *space, const char *text, regexset *set, cz_error *error) {
    json_t *root = workspace_keep(space, json_parse_object(text, error)), *patterns = NULL, *drawn = NULL;
    const char *source = NULL;
    return root &&
           json_fields(root, "regex set", error, "{s?s s?s s?o s?o !}", "title", &set->title, "source",
                       &source, "patterns", &patterns, "drawn", &drawn) &&
           parse_patterns(&space->memory, patterns, set, error) &&
           (!drawn || parse_drawn(space, drawn, set, error)) &&
           (set->count || error_set(error, ERROR_USAGE, "patterns: expected an array of one or more"));
}

void regexset_add(workspace *space, const char *id, const char *text, regexset *set) {
    *APPEND(&space->memory, set->patterns, set->count) =
        (pattern){.id = id,
                  .text = text,
                  .is_numbered = true,
                  .definition = workspace_keep(space, json_pack("{s:s s:s}", "id", id, "text", text))};
}

// Lines end in LF, CRLF or CR. Old editors end a file with Ctrl-Z, and joined files have marks inside.
static bool parse_list(workspace *space, const char *text, regexset *set, cz_error *error) {
    arena *memory = &space->memory;
    for (size_t number = 1; *text && *text != '\x1A'; number++) {
        const char *unmarked = text_after(text, "\xEF\xBB\xBF");
        text = unmarked ? unmarked : text;
        const size_t length = strcspn(text, "\r\n\x1A");
        if (strspn(text, " \t") < length) {
            regexset_add(space, text_format(memory, "line-%zu", number),
                         text_format(memory, "%.*s", (int)length, text), set);
        }
        text += length;
        text += *text == '\r';
        text += *text == '\n';
    }
    return set->count || error_set(error, ERROR_USAGE, "holds no pattern; expected one on each line");
}

// A list may begin with a brace too, as a pattern for a log in JSON does.
static bool is_json(const char *path, const char *text) {
    static const char *const keys[] = {"\"title\"", "\"source\"", "\"patterns\"", "\"drawn\""};
    const char *extension = strrchr(path, '.'), *brace = text + strspn(text, " \t\r\n");
    bool found = extension && strcasecmp(extension, ".json") == 0;
    for (size_t index = 0; *brace == '{' && index < COUNT_OF(keys); index++) {
        found = found || (text_after(brace + 1 + strspn(brace + 1, " \t\r\n"), keys[index]) &&
                          (strstr(brace, "\"patterns\"") || strstr(brace, "\"drawn\"")));
    }
    return found;
}

bool regexset_load(workspace *space, const char *name_or_path, regexset *set, cz_error *error) {
    const char *path = workspace_find(space, "regexsets", "regex set", name_or_path, error);
    const char *text = path ? workspace_read(space, path, error) : NULL;
    *set = (regexset){.title = ""};
    if (!text) {
        return false;
    }
    const bool ok = (is_json(path, text) ? parse_json : parse_list)(space, text, set, error);
    for (size_t index = 0; index < set->count; index++) {
        set->patterns[index].file = path;
    }
    return ok || error_blame(error, path);
}

bool pattern_measure(pattern *self, cz_error *error) {
    if (pattern_is_drawn(self) || self->flags.count) {
        return true;
    }
    const regex_source source = {self->text, strlen(self->text)};
    const search_options defaults = {0};
    cz_error cause;
    search *parsed = search_new(&source, 1, &defaults, &cause);
    if (!parsed) {
        error_set(error, ERROR_USAGE, "pattern '%s': %s", self->id, cause.message);
        return error_blame(error, self->file);
    }
    self->classes = search_class_counts(parsed);
    search_free(parsed);
    return true;
}

const char *pattern_spelling(const pattern *self, const char *dialect) {
    return json_text_or(json_object_get(self->definition, "dialects"), dialect, self->text);
}

json_t *pattern_describe(const pattern *self, const string_list *sets) {
    const class_counts *counts = &self->classes;
    json_t *record = json_deep_copy(self->definition);
    if (counts->byte_classes) {
        json_object_update_new(
            record, json_pack("{s:i s:i s:i s:i}", "byte_classes", (int)counts->byte_classes, "byte_streams",
                              (int)counts->byte_streams, "char_classes", (int)counts->char_classes,
                              "char_streams", (int)counts->char_streams));
    }
    json_object_set_new(record, "regexsets", json_from_strings(sets));
    return record;
}
