#include "slp/pack.h"

#include <inttypes.h>

#include "core/base/bits.h"
#include "core/base/cgroup.h"
#include "core/format/repair/repair.h"
#include "slp/replace.h"

enum { READ_SIZE = 64 << 10 };

static bool check_length(uint64_t length, uint64_t memory, cz_error *error) {
    if (length > UINT32_MAX) {
        return error_set(error, ERROR_UNSUPPORTED, "the .rp format holds at most %" PRIu32 " bytes of text",
                         UINT32_MAX);
    }
    return length * REPAIR_BYTES_PER_BYTE <= memory ||
           error_set(error, ERROR_UNSUPPORTED,
                     "Re-Pair needs up to %d bytes of memory for each byte of text, and %" PRIu64
                     " MB are available",
                     REPAIR_BYTES_PER_BYTE, memory / 1000000);
}

static bool read_text(input *from, buffer *sequence, cz_error *error) {
    const uint64_t memory = memory_available();
    if (!check_length(from->size, memory, error) ||
        !buffer_reserve(sequence, from->size * sizeof(uint32_t), error)) {
        return false;
    }
    uint8_t bytes[READ_SIZE];
    for (size_t count = READ_SIZE; count == READ_SIZE;) {
        if (!input_read(from, bytes, READ_SIZE, &count, error) ||
            !check_length(from->offset, memory, error) ||
            !buffer_reserve(sequence, sequence->length + count * sizeof(uint32_t), error)) {
            return false;
        }
        uint32_t *cells = (uint32_t *)(sequence->bytes + sequence->length);
        for (size_t index = 0; index < count; index++) {
            cells[index] = bytes[index];
        }
        sequence->length += count * sizeof *cells;
    }
    return true;
}

typedef struct {
    output *to;
    uint64_t bits;
    size_t count;
} bit_writer;

static void put_field(bit_writer *self, uint32_t value, size_t width) {
    self->bits = self->bits << width | value;
    self->count += width;
    if (self->count >= 32) {
        self->count -= 32;
        const uint32_t word = (uint32_t)(self->bits >> self->count);
        output_bytes(self->to, &word, sizeof word);
    }
}

// A rule is spelled out where it is first used, and numbered when its spelling ends. The rule itself records
// that: its left symbol becomes NUMBERED, and its right one the number.
#define NUMBERED UINT32_MAX
#define CLOSES UINT32_C(0x80000000)

static bool write_grammar(const buffer *sequence, buffer *rule_storage, output *to, cz_error *error) {
    grammar_rule *rules = (grammar_rule *)rule_storage->bytes;
    buffer storage = {0};
    if (!buffer_reserve(&storage, rule_storage->length + sizeof(uint32_t), error)) {
        return false;
    }
    uint32_t *stack = (uint32_t *)storage.bytes, last = REPAIR_FIRST_RULE - 1;
    bit_writer writer = {.to = to};
    for (size_t at = 0; at < sequence->length; at += sizeof(uint32_t)) {
        stack[0] = load32(sequence->bytes + at);
        for (size_t depth = 1; depth;) {
            const uint32_t symbol = stack[--depth] & ~CLOSES;
            grammar_rule *rule = symbol >= TERMINALS ? &rules[symbol - TERMINALS] : NULL;
            if (!rule || rule->left == NUMBERED) {
                put_field(&writer, 1, 1);
                put_field(&writer, rule ? rule->right : symbol, highest_bit(last) + 1);
            } else if (stack[depth] & CLOSES) {
                put_field(&writer, 0, 1);
                *rule = (grammar_rule){NUMBERED, ++last};
            } else {
                stack[depth++] |= CLOSES;
                stack[depth++] = rule->right;
                stack[depth++] = rule->left;
            }
        }
        put_field(&writer, 0, 1);
    }
    put_field(&writer, 0, -writer.count % 32);
    buffer_free(&storage);
    return true;
}

bool repair_pack(input *from, output *to, const pack_options *options, cz_error *error) {
    buffer sequence = {0}, rules = {0};
    bool done = read_text(from, &sequence, error) && replace_pairs(&sequence, &rules, options, error);
    if (done) {
        const uint32_t header[] = {(uint32_t)from->offset,
                                   REPAIR_FIRST_RULE + (uint32_t)(rules.length / sizeof(grammar_rule)),
                                   (uint32_t)(sequence.length / sizeof(uint32_t))};
        output_bytes(to, header, sizeof header);
        done = write_grammar(&sequence, &rules, to, error);
    }
    buffer_free(&sequence);
    buffer_free(&rules);
    return done;
}
