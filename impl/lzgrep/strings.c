#include "lzgrep/strings.h"

#include <stdlib.h>

#include "core/base/bits.h"
#include "core/regex/passes.h"

// No character has more case forms than this. Those beyond ASCII, such as the Kelvin sign for k, make further
// strings.
enum { MOST_CASE_FORMS = 4, MOST_STRINGS = 1 << 20, MOST_FORMS_OF_STRINGS = 4096 };

static bool is_plain(const regex_node *node, bool ignore_case) {
    bool plain = node->kind == NODE_CLASS ? char_set_size(node->set) <= (ignore_case ? MOST_CASE_FORMS : 1)
                                          : node->kind == NODE_SEQUENCE || node->kind == NODE_ALTERNATION ||
                                                node->kind == NODE_EMPTY;
    for (size_t index = 0; plain && index < node->child_count; index++) {
        plain = is_plain(node->children[index], ignore_case);
    }
    return plain;
}

static void build_reversed(search_strings *self) {
    self->starts_string = arena_new(&self->memory, self->total + 1, sizeof *self->starts_string);
    for (const byte_string *string = self->set.items; string < END_OF(self->set.items, self->set.count);
         string++) {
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
    const regex_node *tree = !is_plain(root, ignore_case) ? NULL
                             : ignore_case                ? regex_lower_ascii(&self->memory, root)
                                                          : root;
    if (!tree) {
        return error_set(error, ERROR_UNSUPPORTED,
                         "lzgrep searches for plain strings, not for regular expressions");
    }
    if (!regex_strings(&self->memory, pattern, tree,
                       min_size(MOST_STRINGS, MOST_FORMS_OF_STRINGS + 16 * self->written), &self->set)) {
        return error_set(error, ERROR_UNSUPPORTED,
                         "the strings have too many forms; --no-unicode folds ASCII alone");
    }
    for (const byte_string *string = self->set.items; string < END_OF(self->set.items, self->set.count);
         string++) {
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
