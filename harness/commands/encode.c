// Writes the three wrappings of LZ4 blocks that no Debian program does, so that the gate has files of them.
#include <lz4.h>
#include <xxhash.h>

#include "core/base/bits.h"
#include "harness/commands/commands.h"

typedef struct {
    const char *text, *packed;
    uint32_t length, size;
} block;

static void put_word(uint32_t word, bool big_end_first) {
    for (uint32_t place = 0; place < 4; place++) {
        putchar((int)(word >> 8 * (big_end_first ? 3 - place : place) & 0xFF));
    }
}

// The token says whether the block is stored, and that it has at most 64 KiB. An empty one ends the stream.
static void write_java(block next) {
    static const uint32_t SEED = 0x9747B28C, CHECKSUM_MASK = 0x0FFFFFFF;
    const bool is_stored = next.size >= next.length;
    fputs(is_stored ? "LZ4Block\x16" : "LZ4Block\x26", stdout);
    put_word(is_stored ? next.length : next.size, false);
    put_word(next.length, false);
    put_word(next.length ? XXH32(next.text, next.length, SEED) & CHECKSUM_MASK : 0, false);
    fwrite(is_stored ? next.text : next.packed, 1, is_stored ? next.length : next.size, stdout);
}

static void write_hadoop(block next) {
    put_word(next.length, true);
    put_word(next.size, true);
    fwrite(next.packed, 1, next.size, stdout);
}

static void write_firefox(block next) {
    fwrite("mozLz40", 1, sizeof "mozLz40", stdout);
    put_word(next.length, false);
    fwrite(next.packed, 1, next.size, stdout);
}

static const struct wrapping {
    const char *name;
    size_t longest_block;
    void (*write)(block next);
} wrappings[] = {{"lz4-java", 64 << 10, write_java},
                 {"lz4-hadoop", 256 << 10, write_hadoop},
                 {"lz4-firefox", LZ4_MAX_INPUT_SIZE, write_firefox}};

verdict command_encode(workspace *space, int argc, char **argv, cz_error *error) {
    const struct wrapping *kind = NULL;
    for (size_t index = 0; argc == 3 && index < COUNT_OF(wrappings); index++) {
        kind = text_equal(wrappings[index].name, argv[1]) ? &wrappings[index] : kind;
    }
    if (!kind) {
        error_set(error, ERROR_USAGE, "encode takes lz4-java, lz4-hadoop or lz4-firefox, and then one file");
        return VERDICT_ERROR;
    }
    size_t length;
    const char *text = file_read(&space->memory, argv[2], &length, error);
    if (!text ||
        (length > LZ4_MAX_INPUT_SIZE && !error_set(error, ERROR_USAGE, "encode takes at most 2 GB"))) {
        return VERDICT_ERROR;
    }
    const int room = LZ4_compressBound((int)min_size(length, kind->longest_block));
    char *packed = arena_new(&space->memory, (size_t)room, 1);
    for (size_t at = 0; !at || at < length; at += kind->longest_block) {
        const int count = (int)min_size(length - at, kind->longest_block);
        kind->write((block){text + at, packed, (uint32_t)count,
                            (uint32_t)LZ4_compress_default(text + at, packed, count, room)});
    }
    if (kind->write == write_java) {
        write_java((block){text, packed, 0, 0});
    }
    return VERDICT_GOOD;
}
