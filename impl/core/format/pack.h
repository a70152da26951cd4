// What compressors are asked, and the one way back from any format to its text.
#pragma once

#include "core/base/output.h"
#include "core/format/format.h"

// Zero leaves a choice to the format.
typedef struct {
    uint32_t threads;      // not 0
    cpu_isa isa;           // not ISA_BEST
    thread_budget *budget; // may be NULL
    uint32_t level;
    uint32_t block_size; // or chunk size
    bool content_checksum;
    bool unchecked_blocks;
    bool no_cut; // blocks and matches may begin and end inside a character
    bool index;  // each frame is followed by the summary of its blocks
    // For LZ1.
    const char *algorithm, *finder;
    uint32_t encoding, search_buffer, look_ahead, chunks;
    void (*remark)(const char *text); // if not NULL, it is told of choices that were made
    void (*note_packed_input)(
        const char *path); // if not NULL, it is told of an input that is compressed already
    // If not NULL, it is told how much of the input is done. Calls never overlap.
    void (*progress)(void *context, uint64_t done, uint64_t total);
    void *context;
} pack_options;

typedef bool packer(input *from, output *to, const pack_options *options, cz_error *error);

static inline void pack_progress(const pack_options *options, const input *from, uint64_t done) {
    if (options->progress) {
        options->progress(options->context, done, from->size);
    }
}

// Detects the format, and verifies every checksum. A file that is not compressed is an error.
packer unpack;
bool unpack_source(chunk_source *source, output *to, const pack_options *options, cz_error *error);
