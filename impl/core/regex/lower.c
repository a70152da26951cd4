// regex_lower_ascii of passes.h.
#include "core/regex/node.h"
#include "core/regex/passes.h"

// Long lists of strings share a few class nodes, so the last result for each first member is kept.
typedef struct {
    arena *owner;
    const regex_node *from[128], *to[128];
} lowering;

static const regex_node *lower_class(lowering *self, const regex_node *node) {
    const uint32_t slot = node->set.count ? node->set.ranges->first % 128 : 0;
    if (self->from[slot] != node) {
        for (uint32_t letter = 'A'; letter <= 'Z'; letter++) {
            if (char_set_has(node->set, letter) != char_set_has(node->set, letter | 0x20)) {
                return NULL;
            }
        }
        self->from[slot] = node;
        self->to[slot] = node_class(
            self->owner, char_set_difference(self->owner, node->set, char_set_range(self->owner, 'A', 'Z')));
    }
    return self->to[slot];
}

static const regex_node *lower(lowering *self, const regex_node *node) {
    if (node->kind == NODE_CLASS) {
        return lower_class(self, node);
    }
    const regex_node **children = arena_new(self->owner, node->child_count, sizeof *children);
    for (size_t index = 0; index < node->child_count; index++) {
        if (!(children[index] = lower(self, node->children[index]))) {
            return NULL;
        }
    }
    regex_node *copy = arena_copy(self->owner, node, 1, sizeof *node);
    copy->children = children;
    return copy;
}

const regex_node *regex_lower_ascii(arena *owner, const regex_node *tree) {
    return lower(&(lowering){.owner = owner}, tree);
}
