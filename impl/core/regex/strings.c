// regex_strings of queries.h.
#include <stdlib.h>
#include <string.h>

#include "core/base/utf8.h"
#include "core/regex/queries.h"

enum { BYTE_BUDGET = 256 << 20 };

// Strings end to end. Bytes after the last end belong to the string being written.
typedef struct {
    uint8_t *bytes;
    size_t length, byte_capacity;
    size_t *ends;
    size_t count, capacity;
} string_list;

typedef struct {
    bool unicode;
    size_t budget; // what may still be written, intermediate lists included
} expansion;

static string_list list_new(void) {
    enum { ROOM = 16 };
    return (string_list){.bytes = memory_new(ROOM, 1),
                         .byte_capacity = ROOM,
                         .ends = memory_new(ROOM, sizeof(size_t)),
                         .capacity = ROOM};
}

// The number of strings, or `too_many` if there are that many or `node` is not a set of strings.
static uint64_t count_strings(const regex_node *node, uint64_t too_many) {
    uint64_t count = node->kind != NODE_ALTERNATION;
    switch (node->kind) {
    case NODE_EMPTY:
        return 1;
    case NODE_CLASS:
        count = char_set_size(node->set);
        break;
    case NODE_SEQUENCE:
    case NODE_GROUP:
    case NODE_ALTERNATION:
        for (size_t index = 0; index < node->child_count; index++) {
            const uint64_t part = node->atomic ? too_many : count_strings(node->children[index], too_many);
            count = node->kind == NODE_ALTERNATION ? count + part : count * part;
            if (part == too_many || count >= too_many) {
                return too_many;
            }
        }
        break;
    case NODE_REPEAT: {
        const uint64_t part = node->min == node->max ? count_strings(node->children[0], too_many) : too_many;
        if (part <= 1 || part == too_many) {
            return part < too_many && node->min == 0 ? 1 : part;
        }
        for (uint32_t copy = 0; copy < node->min && count < too_many; copy++) {
            count *= part;
        }
        break;
    }
    default:
        return too_many;
    }
    return count < too_many ? count : too_many;
}

// Each write is charged one more than its length, so that empty strings use up the budget too.
static bool write_bytes(expansion *state, string_list *list, const uint8_t *bytes, size_t length) {
    if (length >= state->budget) {
        return false;
    }
    state->budget -= length + 1;
    list->bytes = memory_grow(list->bytes, &list->byte_capacity, list->length + length, 1);
    memcpy(list->bytes + list->length, bytes, length);
    list->length += length;
    return true;
}

static void end_string(string_list *list) {
    list->ends = memory_grow(list->ends, &list->capacity, list->count + 1, sizeof *list->ends);
    list->ends[list->count++] = list->length;
}

static byte_string string_at(const string_list *list, size_t index) {
    const size_t start = index ? list->ends[index - 1] : 0;
    return (byte_string){list->bytes + start, list->ends[index] - start};
}

static bool expand(expansion *state, const regex_node *node, string_list *list);

static bool expand_class(expansion *state, char_set set, string_list *list) {
    for (size_t index = 0; index < set.count; index++) {
        for (uint32_t member = set.ranges[index].first; member <= set.ranges[index].last; member++) {
            uint8_t bytes[UTF8_MAX_LENGTH] = {(uint8_t)member};
            if (!write_bytes(state, list, bytes, state->unicode ? utf8_encode(member, bytes) : 1)) {
                return false;
            }
            end_string(list);
        }
    }
    return true;
}

// The children in order, `copies` times over, with every choice of a string for each.
static bool expand_product(expansion *state, const regex_node *node, size_t copies, string_list *list) {
    string_list parts = list_new();
    size_t *starts = memory_new(node->child_count + 1, sizeof *starts);
    bool fits = true;
    for (size_t index = 0; fits && index < node->child_count; index++) {
        fits = expand(state, node->children[index], &parts);
        starts[index + 1] = parts.count;
    }
    const size_t places = node->child_count * copies;
    size_t total = 1;
    for (size_t place = 0; fits && place < places; place++) {
        total *= starts[place % node->child_count + 1] - starts[place % node->child_count];
    }
    for (size_t number = 0; fits && number < total; number++) {
        // The digits of `number`, in mixed radix, are the choices.
        for (size_t place = 0, digits = number; fits && place < places; place++) {
            const size_t child = place % node->child_count, radix = starts[child + 1] - starts[child];
            const byte_string part = string_at(&parts, starts[child] + digits % radix);
            fits = write_bytes(state, list, part.bytes, part.length);
            digits /= radix;
        }
        end_string(list);
    }
    free(starts);
    free(parts.bytes);
    free(parts.ends);
    return fits;
}

static bool expand(expansion *state, const regex_node *node, string_list *list) {
    if (node->kind == NODE_CLASS) {
        return expand_class(state, node->set, list);
    }
    if (node->kind != NODE_ALTERNATION) {
        return expand_product(state, node, node->kind == NODE_REPEAT ? node->min : 1, list);
    }
    for (size_t index = 0; index < node->child_count; index++) {
        if (!expand(state, node->children[index], list)) {
            return false;
        }
    }
    return true;
}

bool regex_strings(arena *owner, const regex *pattern, const regex_node *tree, size_t limit,
                   string_set *strings) {
    const uint64_t too_many = (limit < BYTE_BUDGET ? limit : BYTE_BUDGET) + 1;
    if (count_strings(tree, too_many) == too_many) {
        return false;
    }
    expansion state = {pattern->unicode, BYTE_BUDGET};
    string_list list = list_new();
    const bool plain = expand(&state, tree, &list);
    if (plain) {
        string_list kept = list;
        kept.bytes = arena_copy(owner, list.bytes, list.length, 1);
        byte_string *items = arena_new(owner, list.count, sizeof *items);
        for (size_t index = 0; index < list.count; index++) {
            items[index] = string_at(&kept, index);
        }
        *strings = (string_set){items, list.count};
    }
    free(list.bytes);
    free(list.ends);
    return plain;
}
