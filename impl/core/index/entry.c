#include "core/base/utf8.h"
#include "core/index/writer.h"

// A lane's count fits a byte.
enum { WIDTH = 16, STRIP = 128 * WIDTH };

typedef uint8_t bytes16 __attribute__((vector_size(WIDTH), aligned(1), may_alias));
typedef uint64_t words2 __attribute__((vector_size(WIDTH)));

summary_entry describe_block(const uint8_t *text, size_t length) {
    summary_entry entry = {.length = (uint32_t)length};
    bytes16 all = {0};
    size_t at = 0;
    for (; at + STRIP <= length; at += STRIP) {
        bytes16 counts = {0};
#pragma GCC unroll 4
        for (size_t part = 0; part < STRIP; part += WIDTH) {
            const bytes16 bytes = *(const bytes16 *)(text + at + part);
            counts -= (bytes16)(bytes == '\n');
            all |= bytes;
        }
        for (size_t lane = 0; lane < WIDTH; lane++) {
            entry.lines += counts[lane];
        }
    }
    for (; at < length; at++) {
        entry.lines += text[at] == '\n';
        all[0] |= text[at];
    }
    const bool is_ascii = !((((words2)all)[0] | ((words2)all)[1]) & 0x80 * EACH_BYTE);
    entry.flags = (text[length - 1] == '\n' ? BLOCK_ENDS_LINE : 0U) |
                  (memchr(text, '\0', length) ? BLOCK_HAS_NUL : 0U) |
                  (is_ascii || utf8_is_valid(text, length) ? BLOCK_IS_UTF8 : 0U);
    return entry;
}
