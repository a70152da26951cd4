#include "tests/support/oracle.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unicode/uchar.h>
#include <unicode/ustring.h>
#include <unicode/utf8.h>

enum { INVALID_BYTE = -1 };

USet *oracle_icu_set(const char *icu_pattern) {
    UChar wide[256];
    u_uastrncpy(wide, icu_pattern, COUNT_OF(wide));
    UErrorCode status = U_ZERO_ERROR;
    USet *set = uset_openPattern(wide, (int32_t)strnlen(icu_pattern, COUNT_OF(wide)), &status);
    if (U_FAILURE(status)) {
        fprintf(stderr, "ICU refuses %s: %s\n", icu_pattern, u_errorName(status));
        abort();
    }
    return set;
}

static UChar32 fold(UChar32 character, bool bytes) {
    return character < 0 || (bytes && character >= 0x80) ? character
                                                         : u_foldCase(character, U_FOLD_CASE_DEFAULT);
}

void oracle_close_over_case(USet *set, bool bytes) {
    UErrorCode status = U_ZERO_ERROR;
    const USet *cased = u_getBinaryPropertySet(UCHAR_CASE_SENSITIVE, &status);
    // The first pass adds the foldings of the members, and the second all that folds to those.
    for (uint32_t pass = 0; pass < 2; pass++) {
        for (int32_t range = 0; range < uset_getItemCount(cased); range++) {
            UChar32 first, last;
            uset_getItem(cased, range, &first, &last, NULL, 0, &status);
            for (UChar32 character = first; character <= last; character++) {
                const UChar32 folded = fold(character, bytes);
                if (uset_contains(set, character) != uset_contains(set, folded)) {
                    uset_add(set, character);
                    uset_add(set, folded);
                }
            }
        }
    }
}

size_t oracle_encode(uint32_t character, bool bytes, uint8_t encoded[4]) {
    size_t length = 0;
    if (bytes) {
        encoded[length++] = (uint8_t)character;
    } else {
        U8_APPEND_UNSAFE(encoded, length, character);
    }
    return length;
}

// Position n lies before character n. There are no duplicates, and no order.
typedef struct {
    size_t *items;
    size_t count, capacity;
} positions;

static void add_position(positions *set, size_t position) {
    set->items = memory_grow(set->items, &set->capacity, set->count + 1, sizeof *set->items);
    set->items[set->count++] = position;
}

// The model with its repeats written out. What follows a step is then always the same, so a position that a
// step has yielded once need not be yielded again; that keeps nested loops linear.
typedef enum { STEP_ATOM, STEP_SEQUENCE, STEP_CHOICE, STEP_OPTION, STEP_LOOP } step_kind;

typedef struct step {
    step_kind kind;
    const model_node *atom;
    struct step *first_child, *next_sibling;
    uint8_t *yielded; // one bit a position, for the line numbered `yielded_line`
    size_t yielded_line;
} step;

typedef struct {
    const regex_options *options;
    arena memory, line_memory;
    step *root;
    size_t line_number;
    UChar32 *characters; // of the line, without its LF
    size_t count;
    bool ends_in_crlf;
} evaluator;

static step *step_new(arena *memory, step_kind kind, step *child) {
    return arena_copy(memory, &(step){.kind = kind, .first_child = child}, 1, sizeof(step));
}

static step *write_out(arena *memory, const model_node *node) {
    step *result = step_new(memory, node->kind == MODEL_ALTERNATION ? STEP_CHOICE : STEP_SEQUENCE, NULL);
    step **link = &result->first_child;
    if (node->kind == MODEL_SEQUENCE || node->kind == MODEL_ALTERNATION) {
        for (const model_node *child = node->first_child; child; child = child->next_sibling) {
            *link = write_out(memory, child);
            link = &(*link)->next_sibling;
        }
    } else if (node->kind == MODEL_REPEAT) {
        // x{2,4} is x x x? x?, and x{2,} is x x x*.
        const bool unbounded = node->max == REPEAT_UNBOUNDED;
        for (uint32_t copy = 0; copy < (unbounded ? node->min + 1 : node->max); copy++) {
            step *child = write_out(memory, node->first_child);
            *link = copy < node->min ? child : step_new(memory, unbounded ? STEP_LOOP : STEP_OPTION, child);
            link = &(*link)->next_sibling;
        }
    } else {
        *result = (step){.kind = STEP_ATOM, .atom = node};
    }
    return result;
}

static bool word_at(const evaluator *state, size_t index) {
    const UChar32 character = index < state->count ? state->characters[index] : INVALID_BYTE;
    if (character == INVALID_BYTE || (state->options->bytes && character >= 0x80)) {
        return false;
    }
    return u_isUAlphabetic(character) ||
           U_GET_GC_MASK(character) & (U_GC_M_MASK | U_GC_ND_MASK | U_GC_PC_MASK) ||
           u_hasBinaryProperty(character, UCHAR_JOIN_CONTROL);
}

static bool word_before(const evaluator *state, size_t position) {
    return position > 0 && word_at(state, position - 1);
}

static bool holds(const evaluator *state, char assertion, size_t position) {
    switch (assertion) {
    case '^':
        return position == 0;
    case '$':
        return position == state->count ||
               (position + 1 == state->count && state->ends_in_crlf && !state->options->raw_lines);
    case 'b':
        return word_before(state, position) != word_at(state, position);
    case 'B':
        return word_before(state, position) == word_at(state, position);
    case '<':
        return !word_before(state, position) && word_at(state, position);
    default:
        return word_before(state, position) && !word_at(state, position);
    }
}

static bool accepts(const evaluator *state, const model_node *atom, size_t position) {
    if (atom->kind == MODEL_ASSERTION) {
        return holds(state, atom->assertion, position);
    }
    if (position == state->count || state->characters[position] == INVALID_BYTE) {
        return false;
    }
    const UChar32 character = state->characters[position], literal = (UChar32)atom->character;
    if (atom->kind == MODEL_CLASS) {
        return uset_contains(atom->set, character);
    }
    const bool bytes = state->options->bytes;
    return atom->ignore_case ? fold(character, bytes) == fold(literal, bytes) : character == literal;
}

// Adds to `result` the positions of `set` that `current` has not yielded before.
static void yield(evaluator *state, step *current, positions set, positions *result) {
    if (current->yielded_line != state->line_number) {
        current->yielded_line = state->line_number;
        current->yielded = arena_new(&state->line_memory, state->count / 8 + 1, 1);
    }
    for (size_t index = 0; index < set.count; index++) {
        const size_t position = set.items[index];
        if (!(current->yielded[position / 8] >> position % 8 & 1)) {
            current->yielded[position / 8] |= (uint8_t)(1 << position % 8);
            add_position(result, position);
        }
    }
}

static void advance(evaluator *state, step *current, positions *set);

// Yields where `child` ends when it starts at the positions of `starts`, from index `first` on.
static void yield_after(evaluator *state, step *current, step *child, positions starts, size_t first,
                        positions *result) {
    positions copy = {0};
    for (size_t index = first; index < starts.count; index++) {
        add_position(&copy, starts.items[index]);
    }
    advance(state, child, &copy);
    yield(state, current, copy, result);
    free(copy.items);
}

// Replaces the positions where `current` may start with those where it then ends.
static void advance(evaluator *state, step *current, positions *set) {
    if (set->count == 0) {
        return;
    }
    if (current->kind == STEP_ATOM) {
        size_t kept = 0;
        for (size_t index = 0; index < set->count; index++) {
            if (accepts(state, current->atom, set->items[index])) {
                set->items[kept++] = set->items[index] + (current->atom->kind != MODEL_ASSERTION);
            }
        }
        set->count = kept;
        return;
    }
    if (current->kind == STEP_SEQUENCE) {
        for (step *child = current->first_child; child; child = child->next_sibling) {
            advance(state, child, set);
        }
        return;
    }
    positions result = {0};
    if (current->kind != STEP_CHOICE) {
        yield(state, current, *set, &result);
    }
    if (current->kind == STEP_LOOP) {
        for (size_t done = 0; done < result.count;) {
            const positions reached = result;
            yield_after(state, current, current->first_child, reached, done, &result);
            done = reached.count;
        }
    } else {
        for (step *child = current->first_child; child; child = child->next_sibling) {
            yield_after(state, current, child, *set, 0, &result);
        }
    }
    free(set->items);
    *set = result;
}

static void decode_line(evaluator *state, const uint8_t *line, size_t length) {
    const bool terminated = length > 0 && line[length - 1] == '\n';
    length -= terminated;
    state->ends_in_crlf = terminated && length > 0 && line[length - 1] == '\r';
    state->line_number++;
    state->characters = arena_new(&state->line_memory, length, sizeof *state->characters);
    state->count = 0;
    for (size_t offset = 0; offset < length;) {
        UChar32 character = line[offset];
        size_t next = offset + 1;
        if (!state->options->bytes) {
            next = offset;
            U8_NEXT(line, next, length, character);
        }
        // Each byte of an ill-formed sequence is a character of its own.
        state->characters[state->count++] = character < 0 ? INVALID_BYTE : character;
        offset = character < 0 ? offset + 1 : next;
    }
}

static bool evaluate_line(evaluator *state, const uint8_t *line, size_t length) {
    decode_line(state, line, length);
    const bool whole_line = state->options->whole_line, whole_word = state->options->whole_word;
    positions set = {0};
    for (size_t position = 0; position <= state->count; position++) {
        if (whole_line ? position == 0 : !whole_word || !word_before(state, position)) {
            add_position(&set, position);
        }
    }
    advance(state, state->root, &set);
    bool matched = false;
    for (size_t index = 0; index < set.count && !matched; index++) {
        matched = whole_line ? holds(state, '$', set.items[index])
                             : !whole_word || !word_at(state, set.items[index]);
    }
    free(set.items);
    arena_free(&state->line_memory);
    return matched;
}

static evaluator evaluator_new(const random_pattern *pattern) {
    evaluator state = {.options = &pattern->options};
    state.root = write_out(&state.memory, pattern->model);
    return state;
}

bool oracle_matches(const random_pattern *pattern, const uint8_t *line, size_t length) {
    evaluator state = evaluator_new(pattern);
    const bool matched = evaluate_line(&state, line, length);
    arena_free(&state.memory);
    return matched;
}

oracle_result oracle_search(const random_pattern *pattern, const uint8_t *text, size_t length) {
    evaluator state = evaluator_new(pattern);
    oracle_result result = {0};
    size_t capacity = 0;
    const bool marked = !pattern->options.raw_lines && length >= 3 && memcmp(text, "\xEF\xBB\xBF", 3) == 0;
    for (size_t start = marked ? 3 : 0, end; start < length; start = end) {
        const uint8_t *newline = memchr(text + start, '\n', length - start);
        end = newline ? (size_t)(newline - text) + 1 : length;
        const bool selected = evaluate_line(&state, text + start, end - start);
        result.lines = memory_grow(result.lines, &capacity, result.line_count + 1, sizeof *result.lines);
        result.lines[result.line_count++] = (oracle_line){start, end - start, selected};
        result.selected_count += selected;
    }
    arena_free(&state.memory);
    return result;
}
