#include "lz4grep/separate.h"

#include "core/base/buffer.h"
#include "lz4grep/twist.h"

// In symbols. The kernels work on whole grains, so both ways go through a piece that has room for that.
enum { GRAIN = 64 * STREAM_GRAIN, PIECE = 16 * GRAIN, ALIGNMENT = GRAIN / 8 };

typedef struct {
    _Alignas(ALIGNMENT) uint8_t piece[PIECE + BUFFER_PADDING];
    uint8_t literals[8 * SEPARATE_LITERAL_STRIDE];
    uint8_t streams[];
} room;

size_t separate_scratch_size(const separate_streams *self) {
    return ALIGNMENT + sizeof(room) + (size_t)self->width * SEPARATE_STRIDE;
}

static size_t words_for(size_t symbols) {
    return (symbols + GRAIN - 1) / GRAIN * STREAM_GRAIN;
}

static void untwist(const separate_streams *self, const uint8_t *twisted, size_t count, uint8_t *streams,
                    size_t stride, uint8_t *piece) {
    const cpu_isa isa = self->options->isa;
    plane_splitter *split =
        self->width < 8 ? twist_kernels_for(isa)->untwist[self->width] : kernels_for(isa)->transpose;
    for (size_t done = 0; done < count; done += PIECE) {
        const size_t length = min_size(count - done, PIECE);
        memcpy(piece, twisted + done * self->width / 8, (length * self->width + 7) / 8);
        split(piece, (uint64_t *)(streams + done / 8), stride / 8, words_for(length));
    }
}

// Symbols `begin` to `end`, of which the first is at the start of a grain.
static void twist(const separate_streams *self, room *own, size_t begin, size_t end, uint8_t *twisted) {
    for (size_t done = begin; done < end; done += PIECE) {
        const size_t length = min_size(end - done, PIECE);
        const uint64_t *streams[8] = {0};
        for (size_t stream = 0; stream < self->streams; stream++) {
            streams[stream] = (const uint64_t *)(own->streams + stream * SEPARATE_STRIDE + done / 8);
        }
        twist_kernels_for(self->options->isa)->join(own->piece, streams, words_for(length));
        if (self->width < 8) {
            twist_kernels_for(self->options->isa)->twist(own->piece, self->width, length);
        }
        memcpy(twisted + done * self->width / 8, own->piece, (length * self->width + 7) / 8);
    }
}

static lz4_status copy(const separate_streams *self, lz4_cursor *cursor, const uint8_t *literals,
                       size_t stop) {
#if HAVE_SIMD_KERNELS
    if (self->options->isa != ISA_SCALAR) {
        return separate_copy_avx2(cursor, literals, stop, self->streams);
    }
#endif
    return separate_copy_scalar(cursor, literals, stop, self->streams);
}

lz4_status separate_step(const separate_streams *self, lz4_cursor *cursor, const uint8_t *twisted,
                         size_t stop, uint8_t *scratch) {
    const stage_probe *probe = self->options->probe;
    if (cursor->limit - cursor->written > SEPARATE_MOST_TEXT) {
        return lz4_copy64(cursor, twisted, stop, self->width, self->options->isa);
    }
    // The arrays start with what a match can reach, and the cursor counts from there for the time being.
    room *own = (room *)(scratch + -(uintptr_t)scratch % ALIGNMENT);
    const size_t reach = min_size(cursor->written - cursor->floor, LZ4_WINDOW);
    const size_t base = (cursor->written - reach) / GRAIN * GRAIN, before = cursor->written - base;
    uint8_t *window = cursor->out + base * self->width / 8;
    probe_enter(probe, STAGE_TWIST, 0);
    untwist(self, twisted, stop - cursor->at, own->literals, SEPARATE_LITERAL_STRIDE, own->piece);
    untwist(self, window, before, own->streams, SEPARATE_STRIDE, own->piece);

    const lz4_cursor outer = *cursor;
    cursor->out = own->streams;
    cursor->floor = before - reach;
    cursor->written = before;
    cursor->limit -= base;
    probe_enter(probe, STAGE_COPY, 0);
    const lz4_status status = copy(self, cursor, own->literals, stop);

    probe_enter(probe, STAGE_TWIST, 0);
    twist(self, own, before / GRAIN * GRAIN, cursor->written, window);
    cursor->out = outer.out;
    cursor->floor = outer.floor;
    cursor->written += base;
    cursor->limit = outer.limit;
    return status;
}
