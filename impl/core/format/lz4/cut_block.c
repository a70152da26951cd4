#include "core/format/lz4/cut_block.h"

#include "core/base/bits.h"
#include "core/format/lz4/block.h"

// Adds the extension bytes of a length whose nibble is 15, and says whether they are all there.
static bool extend(const uint8_t *block, size_t size, size_t *at, size_t *length) {
    for (uint8_t more = *length == 15 ? 255 : 0; more == 255; *length += more) {
        if (*at == size) {
            return false;
        }
        more = block[(*at)++];
    }
    return true;
}

size_t lz4_close_cut_block(uint8_t *block, size_t size) {
    size_t token = 0, literals = 0, count = 0;
    for (size_t at = 0; at < size; token = at, count = 0) {
        size_t wanted = block[token] >> 4, match = block[token] & 15;
        at++;
        const bool has_length = extend(block, size, &at, &wanted);
        literals = at;
        count = has_length ? min_size(wanted, size - at) : 0;
        at += count + 2;
        if (!has_length || at > size || !extend(block, size, &at, &match)) {
            break;
        }
    }
    // The last sequence becomes its literals alone. Their length needs no more bytes than it had.
    block[token++] = (uint8_t)(min_size(count, 15) << 4);
    if (count >= 15) {
        const size_t full = (count - 15) / 255;
        memset(block + token, 255, full);
        block[token + full] = (uint8_t)((count - 15) % 255);
        token += full + 1;
    }
    memmove(block + token, block + literals, count);
    return token + count;
}

size_t lz4_block_size_for(const uint8_t *block, size_t size, size_t length) {
    for (size_t at = 0, text = 0; at < size;) {
        size_t literals = block[at] >> 4, match = block[at] & 15;
        at++;
        if (!extend(block, size, &at, &literals) || (text += literals) > length || (at += literals) > size) {
            break;
        }
        if (text == length) {
            return at;
        }
        if ((at += 2) > size || !extend(block, size, &at, &match)) {
            break;
        }
        text += match + LZ4_MIN_MATCH;
    }
    return size;
}
