#include "core/bitstream/work.h"

#include <stdlib.h>

// A test reads eight times the bytes that an operation on streams does, and a look-up goes by characters.
enum { TEST_WORK = 5, LOOK_UP_WORK = 20, STAR_WORK = 3, STRIP_POSITION_BITS = 13 };

// Counts each class once.
static double class_work(const stream_program *program, class_id id, bool *counted) {
    const class_node *node = &program->classes[id];
    if (counted[id] || node->kind == CLASS_CONSTANT) {
        return 0;
    }
    counted[id] = true;
    switch (node->kind) {
    case CLASS_SYMBOLS:
    case CLASS_PLANE:
        return TEST_WORK;
    case CLASS_LOOK_UP:
        return LOOK_UP_WORK + class_work(program, node->a, counted);
    default:
        return 1 + class_work(program, node->a, counted) + class_work(program, node->b, counted) +
               class_work(program, node->c, counted);
    }
}

double program_work(const stream_program *program) {
    bool *counted = memory_new(program->class_count, sizeof *counted);
    double work = 0, chance = 1;
    for (const marker_step *step = program->steps; step < program->steps + program->step_count; step++) {
        if (step->from == 0) {
            chance = 1;
        }
        work +=
            chance * (class_work(program, step->class, counted) + (step->kind == STEP_STAR ? STAR_WORK : 1));
        for (uint32_t bit = STRIP_POSITION_BITS; bit < step->rarity; bit++) {
            chance /= 2;
        }
    }
    free(counted);
    return work;
}
