// Computing every class in every strip, as compiled bit-stream code does. A stream is used again once its
// class has been read for the last time, so that thousands of classes fit the first-level cache.
#pragma once

#include "core/bitstream/strip.h"

// Sets program->schedule, to compute the wanted classes and all that they depend on.
void schedule_classes(stream_program *program, const class_id *wanted, size_t count);
// The same for the classes of the program's steps.
void schedule_for_steps(stream_program *program);

// Runs the schedule on a strip that has begun. strip_class then answers at once for the wanted classes.
void schedule_run(strip *self);
