#include "core/format/archive/quick_inflater.h"

#include "core/base/bits.h"
#include "core/base/memory.h"

struct quick_inflater {
    const isal_api *isal;
    const archive_supply *supply;
    uint64_t offset; // after `data`
    struct inflate_state state;
    uint8_t data[128 << 10];
};

quick_inflater *quick_inflater_new(const isal_api *isal, const archive_supply *supply, uint64_t offset) {
    quick_inflater *self = memory_new_uncleared(sizeof *self);
    self->isal = isal;
    self->supply = supply;
    self->offset = offset;
    isal->isal_inflate_init(&self->state);
    return self;
}

task_status quick_inflater_read(quick_inflater *self, uint8_t *to, size_t room, size_t *count) {
    struct inflate_state *state = &self->state;
    state->next_out = to;
    state->avail_out = (uint32_t)min_size(room, UINT32_MAX);
    bool sound = true;
    while (sound && state->avail_out && state->block_state != ISAL_BLOCK_FINISH) {
        if (!state->avail_in) {
            state->next_in = self->data;
            state->avail_in =
                (uint32_t)supply_copy(self->supply, self->offset, self->data, sizeof self->data);
            self->offset += state->avail_in;
        }
        sound = state->avail_in && self->isal->isal_inflate(state) == ISAL_DECOMP_OK;
    }
    *count = (size_t)(state->next_out - to);
    return !sound ? TASK_FAILED : state->block_state == ISAL_BLOCK_FINISH ? TASK_LAST : TASK_OK;
}

uint64_t quick_inflater_offset(const quick_inflater *self) {
    return self->offset - self->state.avail_in - (uint64_t)self->state.read_in_length / 8;
}
