#include "tests/support/containers.h"

#include <fcntl.h>
#include <lz4.h>
#include <lz4hc.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>
#include <xxhash.h>

#include "core/base/bits.h"
#include "lz1/pack.h"
#include "slp/pack.h"
#include "tests/support/foreign_containers.h"
#include "utf8grep/compressor/pack.h"

void append_bytes(buffer *to, const void *bytes, size_t length) {
    cz_error error;
    if (!buffer_append(to, bytes, length, &error)) {
        abort();
    }
}

static void append_word(buffer *to, uint32_t word) {
    append_bytes(to, &word, sizeof word);
}

static void append_skippable_frame(random_source *source, buffer *file) {
    const uint32_t words = random_below(source, 3);
    append_word(file, 0x184D2A50 + random_below(source, 16));
    append_word(file, 4 * words);
    for (uint32_t word = 0; word < words; word++) {
        append_word(file, 0x184D2204);
    }
}

// Blocks are compressed by liblz4, and framed here so that they can have any length.
static void append_lz4_frame(random_source *source, const uint8_t *text, size_t length, buffer *file) {
    const bool legacy = random_percent(source, 10), linked = !legacy && random_percent(source, 40);
    const bool block_checksums = !legacy && random_percent(source, 50), high = random_percent(source, 20);
    const uint8_t flags =
        0x40 | (linked ? 0 : 0x20) | (block_checksums ? 0x10 : 0) | (random_next(source) & 0x0C);
    const uint32_t size_code = random_between(source, 4, 7);
    append_word(file, legacy ? 0x184C2102 : 0x184D2204);
    if (!legacy) {
        uint8_t header[11] = {flags, size_code << 4};
        const size_t header_length = flags & 0x08 ? 10 : 2;
        store64(header + 2, length);
        header[header_length] = XXH32(header, header_length, 0) >> 8;
        append_bytes(file, header, header_length + 1);
    }
    const size_t largest = (size_t)1 << (8 + 2 * size_code);
    const size_t usual =
        min_size(largest, 1 + length / RANDOM_ITEM(source, ((uint32_t[]){1, 1, 3, 20, 3000})));
    char *packed = malloc(LZ4_compressBound((int)usual));
    LZ4_stream_t *fast = LZ4_createStream();
    for (size_t at = 0; at < length;) {
        const size_t wanted = random_percent(source, 50) ? usual : random_below(source, usual + 1);
        const int count = (int)min_size(wanted, length - at), room = LZ4_compressBound(count);
        const char *from = (const char *)text + at;
        int size = linked                ? LZ4_compress_fast_continue(fast, from, packed, count, room, 1)
                   : high && count > 100 ? LZ4_compress_HC(from, packed, count, room, 4)
                                         : LZ4_compress_default(from, packed, count, room);
        const bool stored = !legacy && ((size_t)size > largest || random_percent(source, 10));
        size = stored ? count : size;
        append_word(file, (uint32_t)size | (stored ? 0x80000000 : 0));
        append_bytes(file, stored ? from : packed, size);
        if (block_checksums) {
            append_word(file, XXH32(stored ? from : packed, size, 0));
        }
        at += count;
    }
    LZ4_freeStream(fast);
    free(packed);
    if (!legacy) {
        append_word(file, 0);
        if (flags & 0x04) {
            append_word(file, XXH32(text, length, 0));
        }
    }
}

// Frees the file.
static buffer take_contents(memory_file *file) {
    buffer contents = {0};
    cz_error error;
    if (!buffer_reserve(&contents, lseek(file->descriptor, 0, SEEK_END), &error)) {
        abort();
    }
    contents.length = pread(file->descriptor, contents.bytes, contents.capacity, 0);
    memory_file_free(file);
    return contents;
}

bool try_packer(packer *pack, const pack_options *options, const uint8_t *bytes, size_t length,
                buffer *result, cz_error *error) {
    memory_file from = memory_file_new(bytes, length), to = memory_file_new("", 0);
    output *out = calloc(1, sizeof *out);
    out->descriptor = to.descriptor;
    input in;
    if (!input_open(&in, from.path, error)) {
        abort();
    }
    const bool done = pack(&in, out, options, error) && output_flush(out, error);
    input_close(&in);
    free(out);
    memory_file_free(&from);
    *result = take_contents(&to);
    return done;
}

buffer packed_by(packer *pack, const pack_options *options, const uint8_t *bytes, size_t length) {
    buffer result;
    cz_error error;
    if (!try_packer(pack, options, bytes, length, &result, &error)) {
        error_print(stderr, "packing", &error);
        abort();
    }
    return result;
}

format_kind format_of(const buffer *file) {
    memory_file stored = memory_file_new(file->bytes, file->length);
    input from;
    format_kind format;
    cz_error error;
    if (!input_open(&from, stored.path, &error)) {
        abort();
    }
    const bool detected = format_detect(&from, 0, &format, &error);
    input_close(&from);
    memory_file_free(&stored);
    return detected ? format : FORMAT_END;
}

// Small blocks, so that many lie between a random text's invalid bytes and are aligned.
static void append_utf8_lz4_frame(random_source *source, const uint8_t *text, size_t length, buffer *file) {
    const pack_options options = {.threads = 1,
                                  .isa = isa_best(),
                                  .level = random_percent(source, 50) ? 1 : 9,
                                  .block_size = RANDOM_ITEM(source, ((uint32_t[]){16, 100, 700, 70000}))};
    buffer frame = packed_by(utf8_lz4_pack, &options, text, length);
    append_bytes(file, frame.bytes, frame.length);
    buffer_free(&frame);
}

static void append_lz4(random_source *source, const uint8_t *text, size_t length, buffer *file) {
    size_t at = 0;
    do {
        if (random_percent(source, 15)) {
            append_skippable_frame(source, file);
        }
        const size_t count = random_percent(source, 60) ? length - at : random_below(source, length - at + 1);
        (random_percent(source, 35) ? append_utf8_lz4_frame : append_lz4_frame)(source, text + at, count,
                                                                                file);
        at += count;
    } while (at < length || random_percent(source, 10));
    if (random_percent(source, 10)) {
        append_skippable_frame(source, file);
    }
}

int run_program(const char *const *arguments, const uint8_t *bytes, size_t length, buffer *out,
                buffer *messages) {
    memory_file from = memory_file_new(bytes, length), to = memory_file_new("", 0),
                said = memory_file_new("", 0);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, from.path, O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, to.descriptor, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, said.descriptor, STDERR_FILENO);
    pid_t child;
    int status;
    const bool exited =
        posix_spawnp(&child, arguments[0], &actions, NULL, (char *const *)arguments, environ) == 0 &&
        waitpid(child, &status, 0) == child && WIFEXITED(status);
    posix_spawn_file_actions_destroy(&actions);
    memory_file_free(&from);
    *out = take_contents(&to);
    *messages = take_contents(&said);
    return exited ? WEXITSTATUS(status) : -1;
}

buffer filtered_by(const char *const *arguments, const uint8_t *bytes, size_t length) {
    buffer out, messages;
    const int status = run_program(arguments, bytes, length, &out, &messages);
    if (status < 0 || messages.length) {
        fprintf(stderr, "%s failed: %.*s\n", arguments[0], (int)messages.length,
                (const char *)messages.bytes);
        abort();
    }
    buffer_free(&messages);
    return out;
}

void find_czgrep(char path[PATH_MAX]) {
    snprintf(path, PATH_MAX, "%s/czgrep", getenv("CZGREP_BIN") ? getenv("CZGREP_BIN") : "build/bin");
    char *whole = realpath(path, NULL);
    snprintf(path, PATH_MAX, "%s", whole ? whole : "czgrep");
    free(whole);
}

// Cuts the text anywhere; some members are empty.
static void append_members(random_source *source, const char *const *arguments, const uint8_t *text,
                           size_t length, buffer *file) {
    size_t at = 0;
    do {
        const size_t count = random_percent(source, 70) ? length - at : random_below(source, length - at + 1);
        buffer member = filtered_by(arguments, text + at, count);
        append_bytes(file, member.bytes, member.length);
        buffer_free(&member);
        at += count;
    } while (at < length || random_percent(source, 10));
}

bool container_new(random_source *source, format_kind format, const uint8_t *text, size_t length,
                   buffer *file) {
    *file = (buffer){0};
    switch (format) {
    case FORMAT_PLAIN:
        append_bytes(file, text, length);
        return true;
    case FORMAT_LZ4:
        append_lz4(source, text, length, file);
        return true;
    case FORMAT_GZIP:
        append_members(source, (const char *[]){"gzip", "-c", NULL}, text, length, file);
        return true;
    case FORMAT_LZ1: {
        const pack_options options = {.threads = 1,
                                      .isa = isa_best(),
                                      .encoding = random_percent(source, 50) ? 12 : 16,
                                      .block_size =
                                          1 + length / RANDOM_ITEM(source, ((uint32_t[]){1, 2, 7, 40}))};
        *file = packed_by(lz1_pack, &options, text, length);
        return true;
    }
    case FORMAT_ZSTD:
        append_members(source, (const char *[]){"zstd", "-qc", NULL}, text, length, file);
        return true;
    case FORMAT_XZ:
        append_members(source, (const char *[]){"xz", "-0c", NULL}, text, length, file);
        return true;
    case FORMAT_BZIP2:
        append_members(source, (const char *[]){"bzip2", "-1c", NULL}, text, length, file);
        return true;
    case FORMAT_REPAIR:
        *file = packed_by(repair_pack, &(pack_options){0}, text, length);
        return true;
    case FORMAT_LZW: {
        char width[16];
        snprintf(width, sizeof width, "-b%u", random_between(source, 10, 16));
        *file = filtered_by((const char *[]){"compress", "-c", width, NULL}, text, length);
        return true;
    }
    default:
        return foreign_container_new(source, format, text, length, file);
    }
}

memory_file memory_file_new(const void *bytes, size_t length) {
    memory_file file = {.descriptor = memfd_create("test", MFD_CLOEXEC)};
    if (file.descriptor < 0 || write(file.descriptor, bytes, length) != (ssize_t)length) {
        abort();
    }
    snprintf(file.path, sizeof file.path, "/proc/%d/fd/%d", getpid(), file.descriptor);
    return file;
}

void memory_file_name(memory_file *file, const char *extension) {
    char target[sizeof file->path];
    memcpy(target, file->path, sizeof target);
    snprintf(file->path, sizeof file->path, P_tmpdir "/czgrep-test-%d-%d%s", getpid(), file->descriptor,
             extension);
    unlink(file->path);
    file->linked = symlink(target, file->path) == 0;
}

void memory_file_free(memory_file *file) {
    if (file->linked) {
        unlink(file->path);
    }
    close(file->descriptor);
}
