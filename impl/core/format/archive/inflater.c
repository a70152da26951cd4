#include "core/format/archive/inflater.h"

#include "core/base/bits.h"
#include "core/base/memory.h"

enum { WINDOW = 1 << 16, READ_SIZE = 32 << 10, LONGEST_CODE = 15, QUICK_BITS = 10 };
enum {
    END_OF_BLOCK = 256,
    LAST_LENGTH = 285,
    LITERAL_CODES = 288,
    DISTANCE_CODES = 32,
    NO_SYMBOL = UINT16_MAX
};

typedef struct {
    uint16_t
        quick[1 << QUICK_BITS]; // by the next bits: 16 times a symbol and its length, or 0 for a longer code
    uint16_t counts[LONGEST_CODE + 1], symbols[LITERAL_CODES]; // in the order of their codes
} huffman_code;

struct zip_inflater {
    const archive_supply *supply;
    uint64_t offset; // after what is in `data`
    size_t at, end;
    uint64_t bits;
    uint32_t bit_count;
    bool is_cut;

    enum { AT_BLOCK, IN_STORED_BLOCK, IN_CODED_BLOCK } place;
    bool is_deflate64, is_last;
    uint64_t left, distance; // of a stored block or a match
    uint64_t written;
    huffman_code literals, distances;
    uint8_t data[READ_SIZE], window[WINDOW];
};

zip_inflater *inflater_new(const archive_supply *supply, uint64_t offset, uint16_t method, uint64_t size) {
    if (method != ZIP_STORED && method != ZIP_DEFLATE && method != ZIP_DEFLATE64) {
        return NULL;
    }
    zip_inflater *self = memory_new(1, sizeof *self);
    self->supply = supply;
    self->offset = offset;
    self->is_deflate64 = method == ZIP_DEFLATE64;
    if (method == ZIP_STORED) {
        self->place = IN_STORED_BLOCK;
        self->is_last = true;
        self->left = size;
    }
    return self;
}

uint64_t inflater_offset(const zip_inflater *self) {
    return self->offset - (self->end - self->at) - self->bit_count / 8;
}

// At least 16 bits, of which those past the end are zeros.
static uint32_t peek_bits(zip_inflater *self) {
    while (self->bit_count < 16) {
        if (self->at == self->end) {
            self->at = 0;
            self->offset += self->end = supply_copy(self->supply, self->offset, self->data, READ_SIZE);
            if (!self->end) {
                break;
            }
        }
        self->bits |= (uint64_t)self->data[self->at++] << self->bit_count;
        self->bit_count += 8;
    }
    return (uint32_t)self->bits;
}

static uint32_t take_bits(zip_inflater *self, uint32_t count) {
    const uint32_t value = peek_bits(self) & ((1U << count) - 1);
    self->is_cut |= count > self->bit_count;
    self->bits >>= count;
    self->bit_count -= (uint32_t)min_size(count, self->bit_count);
    return value;
}

// Returns false if the lengths ask for more codes than there are.
static bool make_code(huffman_code *self, const uint8_t *lengths, uint32_t count) {
    *self = (huffman_code){0};
    uint32_t code = 0, placed = 0;
    for (uint32_t length = 1; length <= LONGEST_CODE; length++, code *= 2) {
        for (uint32_t symbol = 0; symbol < count; symbol++) {
            if (lengths[symbol] != length) {
                continue;
            }
            if (code >> length) {
                return false;
            }
            uint32_t reversed = 0;
            for (uint32_t bit = 0; bit < length; bit++) {
                reversed = 2 * reversed + (code >> bit & 1);
            }
            for (; length <= QUICK_BITS && reversed < 1 << QUICK_BITS; reversed += 1U << length) {
                self->quick[reversed] = (uint16_t)(16 * symbol + length);
            }
            self->symbols[placed++] = (uint16_t)symbol;
            self->counts[length]++;
            code++;
        }
    }
    return true;
}

static uint32_t take_symbol(zip_inflater *self, const huffman_code *code) {
    const uint32_t bits = peek_bits(self), quick = code->quick[bits % (1 << QUICK_BITS)];
    if (quick) {
        take_bits(self, quick % 16);
        return quick / 16;
    }
    // `rank` is the code's place among those of its length or more.
    for (uint32_t length = 1, rank = 0, shorter = 0; length <= LONGEST_CODE; length++) {
        rank = 2 * rank + (bits >> (length - 1) & 1);
        if (rank < code->counts[length]) {
            take_bits(self, length);
            return code->symbols[shorter + rank];
        }
        rank -= code->counts[length];
        shorter += code->counts[length];
    }
    return NO_SYMBOL;
}

static bool read_lengths(zip_inflater *self, uint8_t *lengths, uint32_t count) {
    static const uint8_t order[] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
    uint8_t of_lengths[COUNT_OF(order)] = {0};
    for (uint32_t index = 0, given = take_bits(self, 4) + 4; index < given; index++) {
        of_lengths[order[index]] = (uint8_t)take_bits(self, 3);
    }
    if (!make_code(&self->literals, of_lengths, COUNT_OF(order))) {
        return false;
    }
    for (uint32_t at = 0, run; at < count; at += run) {
        const uint32_t symbol = take_symbol(self, &self->literals);
        run = symbol < 16    ? 1
              : symbol == 16 ? 3 + take_bits(self, 2)
              : symbol == 17 ? 3 + take_bits(self, 3)
                             : 11 + take_bits(self, 7);
        if (symbol == NO_SYMBOL || (symbol == 16 && !at) || run > count - at) {
            return false;
        }
        memset(lengths + at, symbol < 16 ? (int)symbol : symbol == 16 ? lengths[at - 1] : 0, run);
    }
    return true;
}

static bool read_block_header(zip_inflater *self) {
    self->is_last = take_bits(self, 1);
    const uint32_t type = take_bits(self, 2);
    self->place = type ? IN_CODED_BLOCK : IN_STORED_BLOCK;
    if (!type) {
        take_bits(self, self->bit_count % 8);
        self->left = take_bits(self, 16);
        return (self->left ^ take_bits(self, 16)) == UINT16_MAX;
    }
    uint8_t lengths[LITERAL_CODES + DISTANCE_CODES];
    const uint32_t literals = type == 2 ? END_OF_BLOCK + 1 + take_bits(self, 5) : LITERAL_CODES;
    const uint32_t distances = type == 2 ? 1 + take_bits(self, 5) : DISTANCE_CODES;
    for (uint32_t symbol = 0; symbol < sizeof lengths; symbol++) {
        lengths[symbol] = symbol < 144             ? 8
                          : symbol < 256           ? 9
                          : symbol < 280           ? 7
                          : symbol < LITERAL_CODES ? 8
                                                   : 5;
    }
    return (type == 1 || (type == 2 && read_lengths(self, lengths, literals + distances))) &&
           make_code(&self->literals, lengths, literals) &&
           make_code(&self->distances, lengths + literals, distances);
}

// After the first 2 * `group` codes, each group has one more extra bit than the last.
static uint32_t take_value(zip_inflater *self, uint32_t code, uint32_t group) {
    const uint32_t extra = code < 2 * group ? 0 : code / group - 1;
    return extra ? ((group + code % group) << extra) + take_bits(self, extra) : code;
}

static bool read_match(zip_inflater *self, uint32_t symbol) {
    if (symbol > LAST_LENGTH) {
        return false;
    }
    self->left = 3 + (symbol < LAST_LENGTH ? take_value(self, symbol - END_OF_BLOCK - 1, 4)
                      : self->is_deflate64 ? take_bits(self, 16)
                                           : UINT8_MAX);
    const uint32_t code = take_symbol(self, &self->distances);
    return code != NO_SYMBOL && (self->distance = 1 + take_value(self, code, 2)) <= self->written;
}

task_status inflater_read(zip_inflater *self, uint8_t *to, size_t room, size_t *count) {
    for (*count = 0; *count < room;) {
        uint32_t symbol = END_OF_BLOCK;
        if (self->left) {
            self->left--;
            symbol = self->place == IN_STORED_BLOCK ? take_bits(self, 8)
                                                    : self->window[(self->written - self->distance) % WINDOW];
        } else if (self->place == IN_CODED_BLOCK) {
            symbol = take_symbol(self, &self->literals);
        }
        if (symbol == END_OF_BLOCK && self->is_last && !self->is_cut) {
            self->place = AT_BLOCK;
            return TASK_LAST;
        }
        const bool sound = symbol < END_OF_BLOCK ||
                           (symbol == END_OF_BLOCK ? read_block_header(self) : read_match(self, symbol));
        if (!sound || self->is_cut) {
            return TASK_FAILED;
        }
        if (symbol < END_OF_BLOCK) {
            to[(*count)++] = self->window[self->written++ % WINDOW] = (uint8_t)symbol;
        }
    }
    return TASK_OK;
}
