#include "core/match/strings/neighbours.h"

#include "core/base/bitmap.h"

// Returns whether the node is one character, so that the next one has a known place too.
static bool add_neighbour(neighbour_side *side, const regex_node *node) {
    const regex_node *nearest = node->kind == NODE_REPEAT && node->min ? node->children[0] : node;
    if (nearest->kind != NODE_CLASS || side->count == MOST_NEIGHBOURS) {
        return false;
    }
    for (size_t index = 0; index < nearest->set.count && nearest->set.ranges[index].first < 0x80; index++) {
        const char_range range = nearest->set.ranges[index];
        for (uint32_t member = range.first; member <= range.last && member < 0x80; member++) {
            bitmap_set(side->allowed[side->count], member);
        }
    }
    side->count++;
    return nearest == node;
}

key_neighbours neighbours_of(const regex_node *sequence, size_t first, size_t count) {
    key_neighbours self = {0};
    for (size_t index = first; index > 0 && add_neighbour(&self.before, sequence->children[index - 1]);) {
        index--;
    }
    for (size_t index = first + count;
         index < sequence->child_count && add_neighbour(&self.after, sequence->children[index]);) {
        index++;
    }
    return self;
}

static void add_side(neighbour_side *self, const neighbour_side *other) {
    self->count = other->count < self->count ? other->count : self->count;
    for (size_t at = 0; at < self->count; at++) {
        self->allowed[at][0] |= other->allowed[at][0];
        self->allowed[at][1] |= other->allowed[at][1];
    }
}

void neighbours_add(key_neighbours *self, const key_neighbours *other) {
    add_side(&self->before, &other->before);
    add_side(&self->after, &other->after);
}

bool neighbours_allow(const key_neighbours *self, const uint8_t *text, size_t length, size_t start,
                      size_t end) {
    for (size_t at = 0; at < self->after.count && end + at < length && text[end + at] < 0x80; at++) {
        if (!bitmap_has(self->after.allowed[at], text[end + at])) {
            return false;
        }
    }
    for (size_t at = 0; at < self->before.count && at < start && text[start - 1 - at] < 0x80; at++) {
        if (!bitmap_has(self->before.allowed[at], text[start - 1 - at])) {
            return false;
        }
    }
    return true;
}
