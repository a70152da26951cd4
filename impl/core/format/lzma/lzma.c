// The .lzma files of LZMA Utils, the LZMA SDK and `xz --format=lzma`. They have no magic and no checksum.
#include "core/base/bits.h"
#include "core/format/xz/liblzma.h"

static const char member[] = "an LZMA stream";

static bool begin(void *state, feed *data, const source_options *options, cz_error *error) {
    (void)data, (void)options;
    liblzma_decoder *self = state;
    return liblzma_load(self, "lzma_alone_decoder", member, error) &&
           liblzma_check_start(self->api.start.without_flags(&self->stream, LIBLZMA_MOST_MEMORY), error);
}

static chunk_source *open_source(input *from, const source_options *options) {
    static const codec library = {member,          sizeof(liblzma_decoder), NULL, false, begin, liblzma_step,
                                  liblzma_release, TRAILER_REFUSED,         NULL, NULL};
    return codec_source_new(&library, from, NULL, options);
}

// A byte of settings, the dictionary's size in 4 and the text's in 8, and the range coder's first, which is
// 0.
enum { HEADER_SIZE = 14, USUAL_SETTINGS = 0x5D, LAST_SETTINGS = 224 };

// Writers round the size to one or two leading bits.
static bool is_dictionary_size(uint32_t size) {
    return size >= 4096 && (size >> lowest_bit(size) == 1 || size >> lowest_bit(size) == 3);
}

static bool bid(input *from, const format_clues *clues, format_bid *bid, cz_error *error) {
    static const format_signature usual = {"\x5D\0", 2, 2, 0};
    bool is_usual;
    const uint8_t *bytes;
    size_t count;
    if (!signature_found(from, &usual, &is_usual, error) ||
        !input_peek(from, is_usual || clues->named ? HEADER_SIZE : 0, &bytes, &count, error)) {
        return false;
    }
    if (count >= HEADER_SIZE && bytes[0] <= LAST_SETTINGS && bytes[13] == 0) {
        const bool is_sized = load64(bytes + 5) >> 38 == 0, is_endless = load64(bytes + 5) == UINT64_MAX;
        const bool fits = clues->named ? is_sized || is_endless
                                       : is_dictionary_size(load32(bytes + 1)) &&
                                             (is_endless || (is_sized && bytes[0] == USUAL_SETTINGS));
        *bid = fits ? BID_SURE : BID_NONE;
    }
    return true;
}

const file_format lzma_format = {.name = "lzma",
                                 .suffixes = SUFFIXES(".lzma", ".tlz"),
                                 .bid = bid,
                                 .open = open_source,
                                 .library = "liblzma"};
