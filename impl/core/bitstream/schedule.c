#include "core/bitstream/schedule.h"

#include <stdlib.h>

// Returns how many there are. A class comes after its operands.
static uint32_t operands_of(const class_node *node, class_id operands[3]) {
    operands[0] = node->a;
    operands[1] = node->b;
    operands[2] = node->c;
    switch (node->kind) {
    case CLASS_SELECT:
        return 3;
    case CLASS_AND_AHEAD:
        return 2;
    case CLASS_LOOK_UP:
    case CLASS_BEHIND:
        return 1;
    default:
        return 0;
    }
}

static bool needs_slot(const class_node *node) {
    return node->kind != CLASS_CONSTANT && node->kind != CLASS_PLANE;
}

void schedule_classes(stream_program *program, const class_id *wanted, size_t count) {
    const uint32_t total = program->class_count;
    // A class's last reader is 0 if it has none, and `total` if it is wanted.
    uint32_t *last_reader = memory_new(3 * (size_t)total, sizeof *last_reader);
    uint32_t *slot_of = last_reader + total, *spare = slot_of + total, spare_count = 0;
    class_id operands[3];
    for (size_t index = 0; index < count; index++) {
        last_reader[wanted[index]] = total;
    }
    for (class_id id = total; id-- > 0;) {
        for (uint32_t left = last_reader[id] ? operands_of(&program->classes[id], operands) : 0; left--;) {
            last_reader[operands[left]] = (uint32_t)max_size(last_reader[operands[left]], id);
        }
    }
    program->schedule = memory_new(total, sizeof *program->schedule);
    for (class_id id = CLASS_ALL + 1; id < total; id++) {
        if (!last_reader[id]) {
            continue;
        }
        if (needs_slot(&program->classes[id])) {
            slot_of[id] = spare_count ? spare[--spare_count] : program->slot_count++;
        }
        program->schedule[program->task_count++] = (class_task){id, slot_of[id]};
        for (uint32_t left = operands_of(&program->classes[id], operands); left--;) {
            const class_id operand = operands[left];
            if (last_reader[operand] == id && needs_slot(&program->classes[operand])) {
                last_reader[operand] = 0;
                spare[spare_count++] = slot_of[operand];
            }
        }
    }
    free(last_reader);
}

void schedule_for_steps(stream_program *program) {
    class_id *wanted = memory_new(program->step_count, sizeof *wanted);
    for (uint32_t index = 0; index < program->step_count; index++) {
        wanted[index] = program->steps[index].class;
    }
    schedule_classes(program, wanted, program->step_count);
    free(wanted);
}

static const uint64_t *operand(const strip *self, class_id id) {
    return self->values[id].stream ? self->values[id].stream : self->zeros->words;
}

// Unlike strip_compute, it skips nothing where an operand is empty.
static const uint64_t *compute(strip *self, class_id id, uint64_t *out) {
    const class_node *node = &self->program->classes[id];
    const stream_kernels *kernels = self->kernels;
    const uint64_t *a = operand(self, node->a);
    switch (node->kind) {
    case CLASS_SELECT:
        self->work += self->words;
        return kernels->select(out, a, operand(self, node->b), operand(self, node->c), self->words) ? out
                                                                                                    : NULL;
    case CLASS_AND_AHEAD:
        self->work += self->words;
        return kernels->and_ahead(out, a, operand(self, node->b), node->distance, self->words) ? out : NULL;
    case CLASS_BEHIND:
        self->work += self->words;
        return kernels->advance(out, a, a, 1, self->words) ? out : NULL;
    default:
        return strip_compute(self, id);
    }
}

void schedule_run(strip *self) {
    const stream_program *program = self->program;
    strip_stream *slots = self->unused;
    self->tests_allowed = UINT32_MAX;
    for (const class_task *task = program->schedule; task < END_OF(program->schedule, program->task_count);
         task++) {
        self->unused = slots + task->slot;
        const uint64_t *stream = compute(self, task->class, self->unused->words);
        self->values[task->class] = (struct class_value){self->number, stream};
    }
}
