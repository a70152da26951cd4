#include "core/format/format.h"

#include <string.h>

#include "core/base/bits.h"
#include "core/base/memory.h"
#include "core/format/lz1/lz1.h"
#include "core/format/lz4/frame.h"
#include "core/format/lz4/source.h"
#include "core/format/lzw/lzw.h"
#include "core/format/plain/plain.h"
#include "core/format/repair/repair.h"
#include "core/format/stream/codec.h"

static const struct {
    const char *name;
    chunk_source *(*open)(input *from, const source_options *options);
    const codec *library; // or else
} formats[FORMAT_END] = {
    [FORMAT_PLAIN] = {"plain", plain_source_new, NULL},
    [FORMAT_LZ4] = {"lz4", lz4_text_source_new, NULL},
    [FORMAT_GZIP] = {"gzip", NULL, &gzip_codec},
    [FORMAT_ZSTD] = {"zstd", NULL, &zstd_codec},
    [FORMAT_XZ] = {"xz", NULL, &xz_codec},
    [FORMAT_BZIP2] = {"bzip2", NULL, &bzip2_codec},
    [FORMAT_LZW] = {"lzw", lzw_source_new, NULL},
    [FORMAT_REPAIR] = {"repair", repair_source_new, NULL},
    [FORMAT_LZ1] = {"lz1", lz1_text_source_new, NULL},
};

// In `magic`, '?' stands for any byte. A file that ends inside a magic after at least `shortest` bytes is
// taken as a cut file of that format rather than as text.
static const struct {
    format_kind kind;
    const char *magic;
    size_t length, shortest;
} signatures[] = {
    {FORMAT_LZ4, "\x04\x22\x4D\x18", 4, 2},
    {FORMAT_LZ4, "\x02\x21\x4C\x18", 4, 2},
    {FORMAT_LZ1, LZ1_MAGIC, LZ1_MAGIC_SIZE, 2},
    {FORMAT_GZIP, "\x1F\x8B", 2, 2},
    {FORMAT_LZW, "\x1F\x9D", 2, 2},
    {FORMAT_ZSTD, "\x28\xB5\x2F\xFD", 4, 2},
    {FORMAT_XZ, "\xFD\x37\x7A\x58\x5A\x00", 6, 2},
    {FORMAT_BZIP2, "BZh?\x31\x41\x59\x26\x53\x59", 10, 6},
    {FORMAT_BZIP2, "BZh?\x17\x72\x45\x38\x50\x90", 10, 5},
};

const char *format_name(format_kind kind) {
    return formats[kind].name;
}

// Counts the leading bytes that agree with `magic`. It asks for a byte only when those before it agree,
// so that a short first line on a pipe is not kept waiting.
static bool agreement(input *from, const char *magic, size_t length, size_t *agreed, bool *ended,
                      cz_error *error) {
    for (*agreed = 0, *ended = false; *agreed < length; ++*agreed) {
        const uint8_t *bytes;
        size_t count;
        if (!input_peek(from, *agreed + 1, &bytes, &count, error)) {
            return false;
        }
        *ended = count <= *agreed;
        if (*ended || bytes[*agreed] == '\n' ||
            (magic[*agreed] != '?' && (uint8_t)magic[*agreed] != bytes[*agreed])) {
            break;
        }
    }
    return true;
}

static bool skip_skippable_frames(input *from, bool *skipped, cz_error *error) {
    for (*skipped = false;; *skipped = true) {
        size_t agreed, count;
        bool ended;
        const uint8_t *bytes;
        if (!agreement(from, "?\x2A\x4D\x18", 4, &agreed, &ended, error) ||
            !input_peek(from, 0, &bytes, &count, error)) {
            return false;
        }
        if (agreed < 4 || !lz4_is_skippable(load32(bytes))) {
            return true;
        }
        if (!lz4_skip_frame(from, error)) {
            return false;
        }
    }
}

static bool has_extension(const input *from, const char *extension) {
    const char *dot = from->path ? strrchr(from->path, '.') : NULL;
    return dot && strcmp(dot, extension) == 0;
}

// Sets `*kind` to FORMAT_REPAIR or FORMAT_PLAIN, which holds unless the file has another format's magic. A
// file that is named as a grammar and does not start like text is at least a damaged one. A grammar's length
// may spell any magic, so a name and a fitting header together are `*sure`.
static bool consider_repair(input *from, bool may_be_repair, format_kind *kind, bool *sure, cz_error *error) {
    const bool named = has_extension(from, ".rp");
    const uint8_t *bytes = NULL;
    size_t count = 0;
    if ((named || may_be_repair) && !input_peek(from, REPAIR_HEADER_SIZE, &bytes, &count, error)) {
        return false;
    }
    const bool fits = count >= REPAIR_HEADER_SIZE && repair_header_fits(from, bytes);
    bool is_text = count == 0 || count >= REPAIR_HEADER_SIZE;
    for (size_t index = 0; index < min_size(count, REPAIR_HEADER_SIZE); index++) {
        is_text &= bytes[index] >= '\t';
    }
    *sure = named && fits;
    *kind = fits || (named && !is_text) ? FORMAT_REPAIR : FORMAT_PLAIN;
    return true;
}

// A file whose magic has one wrong bit would otherwise be searched as text. Two bytes are too few to tell, so
// gzip's are joined by its method; .Z has nothing more. It looks only at what has arrived.
static bool check_near_misses(const input *from, cz_error *error) {
    const uint8_t *bytes = from->peeked + from->peek_begin;
    const size_t count = from->peek_end - from->peek_begin;
    for (size_t index = 0; index < COUNT_OF(signatures); index++) {
        const bool is_gzip = signatures[index].kind == FORMAT_GZIP;
        const char *magic = is_gzip ? "\x1F\x8B\x08" : signatures[index].magic;
        const size_t length = is_gzip ? 3 : signatures[index].length;
        int wrong_bits = 0;
        for (size_t at = 0; at < min_size(length, count); at++) {
            wrong_bits += magic[at] == '?' ? 0 : __builtin_popcount((uint8_t)magic[at] ^ bytes[at]);
        }
        if (wrong_bits == 1 && length > 2 && count > length) {
            return error_damaged(error, 0,
                                 "the file begins as %s does, but one bit of the magic number is wrong",
                                 format_name(signatures[index].kind));
        }
    }
    return true;
}

bool format_detect(input *from, bool may_be_repair, format_kind *kind, cz_error *error) {
    bool sure;
    if (!consider_repair(from, may_be_repair, kind, &sure, error)) {
        return false;
    }
    if (sure) {
        return true;
    }
    bool skipped;
    if (!skip_skippable_frames(from, &skipped, error)) {
        return false;
    }
    *kind = skipped ? FORMAT_LZ4 : *kind;
    for (size_t index = 0; index < COUNT_OF(signatures); index++) {
        size_t agreed;
        bool ended;
        if (!agreement(from, signatures[index].magic, signatures[index].length, &agreed, &ended, error)) {
            return false;
        }
        if (agreed == signatures[index].length || (ended && agreed >= signatures[index].shortest)) {
            *kind = signatures[index].kind;
            break;
        }
    }
    // Too little is left to hold a magic, and even an empty text makes a longer .lz1.
    if (from->ended && from->offset + from->peek_end < 2 && has_extension(from, ".lz1")) {
        return error_damaged(error, from->peek_end, "the file is cut short inside an LZ1 header");
    }
    return *kind != FORMAT_PLAIN || check_near_misses(from, error);
}

chunk_source *format_open(format_kind kind, input *from, const source_options *options) {
    return formats[kind].open ? formats[kind].open(from, options)
                              : codec_source_new(formats[kind].library, from, options);
}
