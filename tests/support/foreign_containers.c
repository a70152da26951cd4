#include "tests/support/foreign_containers.h"

#include <lz4.h>
#include <stdlib.h>
#include <xxhash.h>

#include "core/base/bits.h"

const char *needed_suffix(format_kind format) {
    return format == FORMAT_REPAIR ? ".rp" : format == FORMAT_BROTLI ? ".br" : NULL;
}

static void append_word(buffer *file, uint32_t word) {
    append_bytes(file, &word, sizeof word);
}

static buffer lz4_block_of(const uint8_t *text, size_t length) {
    const int bound = LZ4_compressBound((int)length);
    buffer block = {.bytes = malloc(bound)};
    block.length = LZ4_compress_default((const char *)text, (char *)block.bytes, (int)length, bound);
    return block;
}

// A record has several blocks when one write was larger than Hadoop's buffer.
static void write_hadoop(random_source *source, const uint8_t *text, size_t length, buffer *file) {
    for (size_t at = 0, end; at < length;) {
        end = min_size(length, at + random_between(source, 1, 300000));
        append_word(file, __builtin_bswap32(end - at));
        for (size_t count; at < end; at += count) {
            count = min_size(end - at, random_between(source, 1000, 200000));
            buffer block = lz4_block_of(text + at, count);
            append_word(file, __builtin_bswap32(block.length));
            append_bytes(file, block.bytes, block.length);
            buffer_free(&block);
        }
    }
}

static void write_lz4_java(random_source *source, const uint8_t *text, size_t length, buffer *file) {
    for (size_t at = 0, count = 1; count; at += count) {
        count = min_size(length - at, random_between(source, 1000, 32768));
        buffer block = lz4_block_of(text + at, count);
        const bool stored = block.length >= count;
        append_bytes(file, stored ? "LZ4Block\x15" : "LZ4Block\x25", 9);
        append_word(file, stored ? count : block.length);
        append_word(file, count);
        append_word(file, count ? XXH32(text + at, count, 0x9747B28C) & 0x0FFFFFFF : 0);
        append_bytes(file, stored ? text + at : block.bytes, stored ? count : block.length);
        buffer_free(&block);
    }
}

static void write_firefox(const uint8_t *text, size_t length, buffer *file) {
    buffer block = lz4_block_of(text, length);
    append_bytes(file, "mozLz40", 8);
    append_word(file, length);
    append_bytes(file, block.bytes, block.length);
    buffer_free(&block);
}

static buffer archived(const char *kind, const uint8_t *text, size_t length) {
    static const char script[] = "cd \"$(mktemp -d)\" && cat >text && bsdtar --format \"$0\" -cf archive "
                                 "text && cat archive && rm -r \"$PWD\"";
    return filtered_by((const char *[]){"sh", "-c", script, kind, NULL}, text, length);
}

bool foreign_container_new(random_source *source, format_kind format, const uint8_t *text, size_t length,
                           buffer *file) {
    static const char *const commands[FORMAT_END][4] = {[FORMAT_LZIP] = {"lzip", "-0c"},
                                                        [FORMAT_LZMA] = {"xz", "-Flzma", "-0c"},
                                                        [FORMAT_ZLIB] = {"pigz", "-zc"},
                                                        [FORMAT_BROTLI] = {"brotli", "-4c"}};
    *file = (buffer){0};
    if (commands[format][0]) {
        *file = filtered_by(commands[format], text, length);
    } else if (format == FORMAT_ZIP || format == FORMAT_7Z) {
        *file = archived(format == FORMAT_ZIP ? "zip" : "7zip", text, length);
    } else if (format == FORMAT_LZ4_HADOOP) {
        append_bytes(file, "", 0);
        write_hadoop(source, text, length, file);
    } else if (format == FORMAT_LZ4_JAVA) {
        write_lz4_java(source, text, length, file);
    } else if (format == FORMAT_LZ4_FIREFOX) {
        write_firefox(text, length, file);
    }
    return file->bytes != NULL;
}
