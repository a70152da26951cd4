#include "utf8grep/decoder.h"

#include "core/base/bits.h"
#include "core/base/buffer.h"
#include "core/base/utf8.h"
#include "lz4grep/twist.h"
#include "utf8grep/char_logic.h"

// A step's bytes stand after a margin, which ends with the bytes before them.
enum { MARGIN = 64, GRAIN = 128, ROOM = MOST_CLASSIFIED };

typedef struct {
    uint8_t bytes[ROOM + BUFFER_PADDING], codes[ROOM + BUFFER_PADDING], shapes[ROOM + BUFFER_PADDING];
} scratch;

// The CC and Twist kernels of pipeline 4.7, on all[begin, end) of `size` bytes. Returns the twisted codes.
static const uint8_t *twisted_codes(const utf8_decoder *self, const uint8_t *all, size_t size, size_t begin,
                                    size_t end, scratch *room) {
    probe_enter(self->options->probe, STAGE_CLASSES, end - begin);
    const size_t back = min_size(begin, EDGE_REACH), ahead = min_size(size, end + EDGE_REACH) - begin;
    const size_t count = (MARGIN + ahead + GRAIN - 1) / GRAIN * GRAIN;
    memset(room->bytes, 0, MARGIN);
    memcpy(room->bytes + MARGIN - back, all + begin - back, back + ahead);
    memset(room->bytes + MARGIN + ahead, 0, count - MARGIN - ahead + UTF8_MAX_LENGTH);

    if (self->logic) {
        bit_logic_run(self->logic, (uint8_t *[]){room->codes, room->shapes}, room->bytes, MARGIN + ahead,
                      self->options->isa, (uint8_t *)(room + 1));
    } else {
        twist_kernels_for(self->options->isa)->classify(room->codes, room->bytes, &self->table.ascii, count);
        self->loops->classify(&self->table, room->bytes, count, room->codes, room->shapes);
    }
    twist_codes(self->options, room->codes + MARGIN, self->base.base.width, end - begin);
    return room->codes + MARGIN;
}

// TwistDecompression, which declines a block that turns out to cut a character, unless its summary vouches
// for it.
static lz4_status step(const lz4_decoder *decoder, lz4_cursor *cursor, size_t stop, uint8_t *storage) {
    const utf8_decoder *self = (const utf8_decoder *)decoder;
    scratch *room = (scratch *)storage;
    const uint8_t *literals = twisted_codes(self, cursor->block, cursor->size, cursor->at, stop, room);
    probe_enter(self->options->probe, STAGE_COPY, stop - cursor->at);
    return self->copy && !cursor->aligned
               ? self->copy(cursor, literals, room->shapes + MARGIN, stop, decoder->width)
               : twist_kernels_for(self->options->isa)->decompress[decoder->width](cursor, literals, stop);
}

void utf8_decoder_classify(const utf8_decoder *self, const uint8_t *text, size_t count, uint8_t *symbols,
                           size_t position, uint8_t *storage) {
    const size_t width = self->base.base.width;
    for (size_t begin = 0; begin < count; begin += LZ4_STEP_SIZE) {
        const size_t end = min_size(count, begin + LZ4_STEP_SIZE);
        const uint8_t *codes = twisted_codes(self, text, count, begin, end, (scratch *)storage);
        bits_append(symbols, (position + begin) * width, codes, 0, (end - begin) * width);
    }
}

static const utf8_kernels *utf8_kernels_for(cpu_isa isa) {
#if HAVE_SIMD_KERNELS
    if (isa != ISA_SCALAR) {
        return isa == ISA_AVX2 ? &utf8_kernels_avx2 : &utf8_kernels_avx512;
    }
#endif
    (void)isa;
    return &utf8_kernels_scalar;
}

void utf8_decoder_init(utf8_decoder *self, const regex *pattern, uint32_t width) {
    const rung conditions = rung_of(self->options->route.algorithm);
    self->logic = conditions.classes == CLASSES_LOGIC ? char_logic_new(pattern, &self->table) : NULL;
    self->base.base = (lz4_decoder){
        .width = width, .scratch_size = sizeof(scratch) + bit_logic_scratch_size(self->logic), .step = step};
    self->loops = utf8_kernels_for(self->options->isa);
    if (!algorithm_is(self->options->route.algorithm, TRUST_ALIGNMENT)) {
        self->copy = conditions.copy64 ? self->loops->copy64 : self->loops->copy;
    }
}
