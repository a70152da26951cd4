#include "core/match/strings/sharing.h"

#include <stdlib.h>

#include "core/base/bits.h"

enum { OPENING_LENGTH = 6 };
// Together, the sharers allow nearly any neighbour. Testing so many in turn is still cheaper than a trial.
enum { MOST_TESTED_SHARERS = 64 };

size_t opening_of(const regex_node *tree) {
    if (tree->kind != NODE_SEQUENCE || tree->child_count < first_of_opening(tree) + OPENING_LENGTH) {
        return 0;
    }
    uint64_t hash = 0;
    for (size_t index = 0; index < OPENING_LENGTH; index++) {
        const regex_node *child = tree->children[first_of_opening(tree) + index];
        if (child->kind != NODE_CLASS || !child->set.count) {
            return 0;
        }
        hash = (hash + child->set.ranges->first + 1) * UINT64_C(0x9E3779B97F4A7C15);
    }
    return 1 + (hash >> 32) % (OPENINGS - 1);
}

static int compare_keys(const indexed_string *one, const indexed_string *other) {
    const int64_t difference = 2 * ((int64_t)one->length - other->length) + one->caseless - other->caseless;
    return difference ? (difference < 0 ? -1 : 1) : memcmp(one->bytes, other->bytes, one->length);
}

static int by_key(const void *left, const void *right) {
    return compare_keys(*(indexed_string *const *)left, *(indexed_string *const *)right);
}

// The first key passes to the new regex, and the others get the length 0.
static void merge(key_set *set, indexed_string *const *keys, size_t count) {
    key_neighbours *each = count <= MOST_TESTED_SHARERS ? arena_new(&set->memory, count, sizeof *each) : NULL;
    keyed_regex merged = {
        .neighbours = set->regexes[keys[0]->id - 1].neighbours, .members = count, .each = each};
    node_list trees = {0};
    for (size_t index = 0; index < count; index++) {
        const keyed_regex *member = &set->regexes[keys[index]->id - 1];
        node_list_add(&trees, member->tree);
        merged.reach = max_size(merged.reach, member->reach);
        neighbours_add(&merged.neighbours, &member->neighbours);
        if (each) {
            each[index] = member->neighbours;
        }
        keys[index]->length = index ? 0 : keys[index]->length;
    }
    merged.tree = node_list_finish(&set->memory, &trees, NODE_ALTERNATION);
    keys[0]->id = key_set_add_regex(set, merged) & INT32_MAX;
}

void merge_shared_keys(key_set *set) {
    if (set->regex_count < FEWEST_SHARERS) {
        return;
    }
    indexed_string **sorted = memory_new(set->key_count, sizeof(indexed_string *));
    size_t count = 0, kept = 0;
    for (size_t index = 0; index < set->key_count; index++) {
        sorted[count] = &set->keys[index];
        count += set->keys[index].id != 0;
    }
    qsort(sorted, count, sizeof(indexed_string *), by_key);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && compare_keys(sorted[first], sorted[end]) == 0) {
            end++;
        }
        if (end - first >= FEWEST_SHARERS) {
            merge(set, sorted + first, end - first);
        }
    }
    free(sorted);
    for (size_t index = 0; index < set->key_count; index++) {
        set->keys[kept] = set->keys[index];
        kept += set->keys[index].length != 0;
    }
    set->key_count = kept;
}
