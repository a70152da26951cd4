#include "core/format/gzip/deflate.h"

enum {
    LONGEST_CODE = 15,
    END_OF_BLOCK = 256,
    MOST_LENGTHS = 286,
    MOST_DISTANCES = 30,
    PRECODES = 19,
    PRECODE_BITS = 7
};

// The entry of a symbol, but for the length of its code.
typedef uint32_t entry_maker(uint32_t symbol);

static uint32_t length_entry(uint32_t symbol) {
    if (symbol <= END_OF_BLOCK) {
        return symbol < END_OF_BLOCK ? ENTRY_LITERAL | symbol << 16 : ENTRY_RARE | ENTRY_END;
    }
    const uint32_t index = symbol - END_OF_BLOCK - 1, extra = index < 8 ? 0 : index / 4 - 1;
    return symbol >= MOST_LENGTHS       ? ENTRY_RARE
           : symbol == MOST_LENGTHS - 1 ? 258U << 16
                                        : (3 + (index < 8 ? index : (4 + index % 4) << extra)) << 16 | extra;
}

static uint32_t distance_entry(uint32_t symbol) {
    const uint32_t extra = symbol < 4 ? 0 : symbol / 2 - 1;
    return symbol >= MOST_DISTANCES ? ENTRY_RARE
                                    : (1 + (symbol < 4 ? symbol : (2 + symbol % 2) << extra)) << 16 | extra;
}

static uint32_t precode_entry(uint32_t symbol) {
    return symbol << 16;
}

// Codes are read from their first bit, which is the lowest, so the next one is found by adding 1 at the top.
static uint32_t next_code(uint32_t code, uint32_t length) {
    const uint32_t zeros = (uint32_t)low_bits(~code, length), bit = zeros ? 1U << highest_bit(zeros) : 0;
    return (code & (bit - 1)) | bit;
}

// A code must be complete, unless it is one code of one bit, or none.
ALWAYS_INLINE bool build_table(uint32_t *table, uint32_t bits, const uint8_t *lengths, uint32_t count,
                               entry_maker *entry_of) {
    uint32_t ends[LONGEST_CODE + 2] = {0}, used = 0, longest = 0;
    for (uint32_t symbol = 0; symbol < count; symbol++) {
        ends[lengths[symbol] + 1]++;
    }
    const uint32_t unused = ends[1];
    for (uint32_t length = 1; length <= LONGEST_CODE; length++) {
        used += ends[length + 1] << (LONGEST_CODE - length);
        longest = ends[length + 1] ? length : longest;
        ends[length + 1] += ends[length];
    }
    if (used != 1 << LONGEST_CODE && (longest > 1 || used > 1 << LONGEST_CODE)) {
        return false;
    }
    uint16_t sorted[288];
    for (uint32_t symbol = 0; symbol < count; symbol++) {
        sorted[ends[lengths[symbol]]++] = (uint16_t)symbol;
    }
    table[0] = table[1] = ENTRY_RARE;
    uint32_t code = 0, next = unused, second = 0, prefix = UINT32_MAX, filled = 1U << bits;
    for (uint32_t length = 1; length <= bits; length++) {
        if (length > 1) {
            memcpy(table + (1U << (length - 1)), table, sizeof *table << (length - 1));
        }
        for (; next < ends[length]; code = next_code(code, length)) {
            table[code] = entry_of(sorted[next++]) + 0x101 * length;
        }
    }
    for (; next < count; next++) {
        const uint32_t length = lengths[sorted[next]];
        if (low_bits(code, bits) != prefix) {
            prefix = (uint32_t)low_bits(code, bits);
            second = filled;
            filled += 1U << (longest - bits);
            table[prefix] = second << 16 | ENTRY_RARE | ENTRY_SECOND | (longest - bits);
        }
        for (uint32_t at = code >> bits; second + at < filled; at += 1U << (length - bits)) {
            table[second + at] = entry_of(sorted[next]) + 0x101 * length;
        }
        code = next_code(code, length);
    }
    return true;
}

static bool build_tables(deflate_tables *tables, const uint8_t *lengths, uint32_t length_count,
                         uint32_t distance_count) {
    return lengths[END_OF_BLOCK] &&
           build_table(tables->distances, DISTANCE_BITS, lengths + length_count, distance_count,
                       distance_entry) &&
           build_table(tables->lengths, LENGTH_BITS, lengths, length_count, length_entry);
}

void make_fixed_tables(deflate_tables *tables) {
    uint8_t lengths[288 + 32];
    for (uint32_t symbol = 0; symbol < sizeof lengths; symbol++) {
        lengths[symbol] = symbol < 144 ? 8 : symbol < 256 ? 9 : symbol < 280 ? 7 : symbol < 288 ? 8 : 5;
    }
    build_tables(tables, lengths, 288, 32);
}

static uint32_t take_bits(const uint8_t *data, size_t *bit, size_t count) {
    *bit += count;
    return (uint32_t)low_bits(bits_load(data, *bit - count), count);
}

bool read_dynamic_header(const uint8_t *data, size_t *bit, deflate_tables *tables) {
    static const uint8_t order[PRECODES] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
    const uint32_t length_count = 257 + take_bits(data, bit, 5), distance_count = 1 + take_bits(data, bit, 5);
    const uint32_t precode_count = 4 + take_bits(data, bit, 4), count = length_count + distance_count;
    uint8_t lengths[288 + 32] = {0};
    uint32_t precodes[1 << PRECODE_BITS], used = 0;
    for (uint32_t index = 0; index < precode_count; index++) {
        const uint32_t length = take_bits(data, bit, 3);
        lengths[order[index]] = (uint8_t)length;
        used += length ? 1U << (PRECODE_BITS - length) : 0;
    }
    if (length_count > MOST_LENGTHS || distance_count > MOST_DISTANCES || used != 1 << PRECODE_BITS ||
        !build_table(precodes, PRECODE_BITS, lengths, PRECODES, precode_entry)) {
        return false;
    }
    // Most wrong guesses overfill the first code within a few lengths.
    used = 0;
    for (uint32_t at = 0, repeats; at < count; at += repeats) {
        const uint32_t entry = precodes[low_bits(bits_load(data, *bit), PRECODE_BITS)], symbol = entry >> 16;
        *bit += (uint8_t)entry;
        repeats = symbol < 16    ? 1
                  : symbol == 18 ? 11 + take_bits(data, bit, 7)
                                 : 3 + take_bits(data, bit, symbol - 14);
        if (repeats > count - at || (symbol == 16 && !at)) {
            return false;
        }
        const uint32_t length = symbol < 16 ? symbol : symbol == 16 ? lengths[at - 1] : 0;
        memset(lengths + at, (int)length, repeats);
        used += length && at + repeats <= length_count ? repeats << (LONGEST_CODE - length) : 0;
        if (used > 1 << LONGEST_CODE) {
            return false;
        }
    }
    return build_tables(tables, lengths, length_count, distance_count);
}

size_t find_dynamic_block(const uint8_t *data, size_t begin, size_t end, deflate_tables *scratch) {
    // The share of the precode that four lengths of three bits use, in 128ths.
    uint16_t shares[1 << 12] = {0};
    for (uint32_t lengths = 1; lengths < 1 << 12; lengths++) {
        shares[lengths] = (uint16_t)(shares[lengths >> 3] + (lengths & 7 ? 128 >> (lengths & 7) : 0));
    }
    enum { SPAN = 40 };
    for (size_t at = begin; at < end; at += SPAN) {
        // Not the last, dynamic, and neither count of codes over 29.
        const uint64_t bits = bits_load(data, at), ones = bits & bits >> 1 & bits >> 2 & bits >> 3;
        uint64_t candidates =
            low_bits(~bits & ~bits >> 1 & bits >> 2 & ~(ones >> 4) & ~(ones >> 9), min_size(SPAN, end - at));
        for (; candidates; candidates &= candidates - 1) {
            const size_t start = at + lowest_bit(candidates), count = 4 + (bits >> (start - at + 13) & 15);
            const uint64_t lengths = low_bits(bits_load(data, start + 17), 3 * count);
            const uint32_t used = (uint32_t)(shares[lengths & 0xFFF] + shares[lengths >> 12 & 0xFFF] +
                                             shares[lengths >> 24 & 0xFFF] + shares[lengths >> 36 & 0xFFF] +
                                             shares[lengths >> 48]);
            if (RARELY(used == 128) && read_dynamic_header(data, &(size_t){start + 3}, scratch)) {
                return start;
            }
        }
    }
    return end;
}
