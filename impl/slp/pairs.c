#include "slp/pairs.h"

#include <string.h>

// At most 38 bytes a pair, so under 3 for each byte of text. English prose peaks at about half of that.
enum { TEXT_BYTES_PER_PAIR = 13, BYTE_PAIRS = 1 << 16 };

bool pair_table_init(pair_table *self, uint64_t text_length, cz_error *error) {
    *self = (pair_table){.buckets = 3};
    while ((uint64_t)self->buckets * self->buckets < text_length) {
        self->buckets++;
    }
    const uint64_t most =
        text_length < BYTE_PAIRS ? text_length : BYTE_PAIRS + text_length / TEXT_BYTES_PER_PAIR;
    self->used = self->buckets + 1;
    self->most = self->used + (uint32_t)most;
    self->slot_count = (uint32_t)(most + most / 2 + 1);
    if (!buffer_reserve(&self->pairs, self->most * sizeof(pair), error) ||
        !buffer_reserve(&self->slots, self->slot_count * sizeof(uint32_t), error)) {
        return false;
    }
    memset(self->slots.bytes, 0, self->slot_count * sizeof(uint32_t));
    for (uint32_t bucket = 0; bucket <= self->buckets; bucket++) {
        *pair_at(self, bucket) = (pair){.next = bucket, .previous = bucket};
    }
    return true;
}

void pair_table_release(pair_table *self) {
    buffer_free(&self->pairs);
    buffer_free(&self->slots);
}

static uint32_t *slot_at(const pair_table *self, uint32_t index) {
    return (uint32_t *)self->slots.bytes + index;
}

static uint32_t home_of(const pair_table *self, grammar_rule symbols) {
    const uint64_t hash = ((uint64_t)symbols.left << 32 | symbols.right) * UINT64_C(0x9E3779B97F4A7C15) >> 32;
    return (uint32_t)(hash * self->slot_count >> 32);
}

static uint32_t after(const pair_table *self, uint32_t index) {
    return index + 1 == self->slot_count ? 0 : index + 1;
}

// The pair's slot, or the empty one where it would go.
static uint32_t locate(const pair_table *self, grammar_rule symbols) {
    uint32_t index = home_of(self, symbols);
    while (*slot_at(self, index) &&
           memcmp(&pair_at(self, *slot_at(self, index))->symbols, &symbols, sizeof symbols) != 0) {
        index = after(self, index);
    }
    return index;
}

uint32_t pair_find(const pair_table *self, grammar_rule symbols) {
    return *slot_at(self, locate(self, symbols));
}

static void enqueue(pair_table *self, uint32_t number) {
    pair *queued = pair_at(self, number);
    const uint32_t bucket = queued->count < self->buckets ? queued->count : self->buckets;
    queued->next = bucket;
    queued->previous = pair_at(self, bucket)->previous;
    pair_at(self, queued->previous)->next = pair_at(self, bucket)->previous = number;
    self->highest = bucket > self->highest ? bucket : self->highest;
}

static void dequeue(const pair_table *self, const pair *queued) {
    pair_at(self, queued->previous)->next = queued->next;
    pair_at(self, queued->next)->previous = queued->previous;
}

uint32_t pair_add(pair_table *self, grammar_rule symbols, uint32_t count) {
    const uint32_t number = self->spare ? self->spare : self->used < self->most ? self->used++ : 0;
    if (number) {
        self->spare = self->spare ? pair_at(self, number)->next : 0;
        *pair_at(self, number) = (pair){.symbols = symbols, .count = count};
        *slot_at(self, locate(self, symbols)) = number;
        enqueue(self, number);
    }
    return number;
}

static void forget(pair_table *self, uint32_t hole) {
    pair *gone = pair_at(self, *slot_at(self, hole));
    dequeue(self, gone);
    *gone = (pair){.next = self->spare};
    self->spare = *slot_at(self, hole);
    // Later pairs of the probe sequence move back over the hole, unless their home lies after it.
    for (uint32_t index = after(self, hole); *slot_at(self, index); index = after(self, index)) {
        const uint32_t home = home_of(self, pair_at(self, *slot_at(self, index))->symbols);
        if (hole < index ? home <= hole || home > index : home <= hole && home > index) {
            *slot_at(self, hole) = *slot_at(self, index);
            hole = index;
        }
    }
    *slot_at(self, hole) = 0;
}

void pair_lose(pair_table *self, grammar_rule symbols) {
    const uint32_t index = locate(self, symbols);
    if (*slot_at(self, index) && --pair_at(self, *slot_at(self, index))->count < 2) {
        forget(self, index);
    }
}

// The last bucket has at most sqrt(n) pairs and is searched at most sqrt(n) times.
bool pair_take_best(pair_table *self, pair *best) {
    for (; self->highest >= 2; self->highest--) {
        const uint32_t bucket = self->highest;
        const pair *found = NULL;
        for (uint32_t number = pair_at(self, bucket)->next;
             number != bucket && (!found || bucket == self->buckets);) {
            const pair *met = pair_at(self, number);
            const uint32_t next = met->next;
            if (met->count < bucket) {
                dequeue(self, met);
                enqueue(self, number);
            } else if (!found || met->count > found->count) {
                found = met;
            }
            number = next;
        }
        if (found) {
            *best = *found;
            forget(self, locate(self, best->symbols));
            return true;
        }
    }
    return false;
}
