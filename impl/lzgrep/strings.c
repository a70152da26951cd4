#include "lzgrep/strings.h"

#include <stdlib.h>

#include "core/base/bits.h"
#include "core/regex/node.h"

// No character has more case forms than this. Those beyond ASCII, such as the Kelvin sign for k, make further
// strings.
enum { MOST_CASE_FORMS = 4, MOST_STRINGS = 1 << 20, MOST_FORMS_OF_STRINGS = 4096 };

// The tree without upper-case ASCII if it folds, or NULL if it is more than plain strings.
static const regex_node *plain_tree(search_strings *self, const regex_node *node, bool ignore_case) {
    arena *memory = &self->memory;
    if (node->kind == NODE_CLASS) {
        const uint32_t size = char_set_size(node->set), first = size ? node->set.ranges->first : 0;
        const bool is_letter = (first | 0x20) >= 'a' && (first | 0x20) <= 'z';
        if (size > (ignore_case ? MOST_CASE_FORMS : 1) || (ignore_case && is_letter && size == 1)) {
            return NULL;
        }
        return ignore_case && is_letter
                   ? node_class(memory,
                                char_set_difference(memory, node->set, char_set_range(memory, 'A', 'Z')))
                   : node;
    }
    if (node->kind != NODE_SEQUENCE && node->kind != NODE_ALTERNATION && node->kind != NODE_EMPTY) {
        return NULL;
    }
    const regex_node **children = arena_new(memory, node->child_count, sizeof *children);
    for (size_t index = 0; index < node->child_count; index++) {
        if (!(children[index] = plain_tree(self, node->children[index], ignore_case))) {
            return NULL;
        }
    }
    regex_node *copy = arena_copy(memory, node, 1, sizeof *node);
    copy->children = children;
    return copy;
}

static void build_reversed(search_strings *self) {
    self->starts_string = arena_new(&self->memory, self->total + 1, sizeof *self->starts_string);
    for (const byte_string *string = self->set.items; string < self->set.items + self->set.count; string++) {
        uint32_t node = 0;
        for (size_t at = string->length; at-- > 0;) {
            node = edge_add(&self->reversed, node, string->bytes[at]);
        }
        self->starts_string[node] = true;
    }
}

bool strings_init(search_strings *self, const regex *pattern, bool ignore_case, cz_error *error) {
    const regex_node *root = pattern->root;
    *self = (search_strings){.written = root->kind == NODE_ALTERNATION ? root->child_count : 1,
                             .shortest = SIZE_MAX,
                             .folds = ignore_case};
    for (uint32_t byte = 0; byte < 256; byte++) {
        self->fold[byte] = (uint8_t)(ignore_case && byte >= 'A' && byte <= 'Z' ? byte | 0x20 : byte);
    }
    const regex_node *tree = plain_tree(self, root, ignore_case);
    if (!tree) {
        return error_set(error, ERROR_UNSUPPORTED,
                         "lzgrep searches for plain strings, not for regular expressions");
    }
    if (!regex_strings(&self->memory, pattern, tree,
                       min_size(MOST_STRINGS, MOST_FORMS_OF_STRINGS + 16 * self->written), &self->set)) {
        return error_set(error, ERROR_UNSUPPORTED,
                         "the strings have too many forms; --no-unicode folds ASCII alone");
    }
    for (const byte_string *string = self->set.items; string < self->set.items + self->set.count; string++) {
        self->shortest = min_size(self->shortest, string->length);
        self->longest = max_size(self->longest, string->length);
        self->total += string->length;
    }
    if (self->set.count == 0 || self->shortest == 0 || self->total >= EDGE_MAP_MOST_NODES) {
        return error_set(error, ERROR_UNSUPPORTED,
                         "lzgrep needs strings that are not empty, and under 8 MB of them");
    }
    if (self->set.count > 1) {
        build_reversed(self);
    }
    return true;
}

void strings_release(search_strings *self) {
    free(self->reversed.slots);
    arena_free(&self->memory);
}

bool strings_end_at(const search_strings *self, const uint8_t *end, size_t available) {
    if (self->set.count == 1) {
        const uint8_t *string_end = self->set.items->bytes + self->longest;
        size_t matched = 0;
        while (matched < min_size(available, self->longest) &&
               self->fold[*(end - 1 - matched)] == *(string_end - 1 - matched)) {
            matched++;
        }
        return matched == self->longest;
    }
    uint32_t node = 0;
    while (available-- && (node = edge_child(&self->reversed, node, self->fold[*--end]))) {
        if (self->starts_string[node]) {
            return true;
        }
    }
    return false;
}
