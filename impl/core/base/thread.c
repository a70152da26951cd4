#include "core/base/thread.h"

#include <sched.h>

bool thread_budget_check(const thread_budget *self, cz_error *warning) {
    return !self->refusal ||
           error_system(warning, self->refusal,
                        "warning: the work was done on fewer threads, as one could not be started");
}

// Left to itself, the scheduler may queue a new thread behind its creator, and take longer to move it than a
// search lasts. So it starts on another CPU, and is then free to go anywhere.
int thread_start(pthread_t *thread, void *(*run)(void *), void *argument) {
    cpu_set_t others;
    pthread_attr_t elsewhere;
    const int here = sched_getcpu();
    if (here >= 0 && sched_getaffinity(0, sizeof others, &others) == 0 &&
        pthread_attr_init(&elsewhere) == 0) {
        const cpu_set_t all = others;
        CPU_CLR((size_t)here, &others);
        const bool placed = CPU_COUNT(&others) > 0 &&
                            pthread_attr_setaffinity_np(&elsewhere, sizeof others, &others) == 0 &&
                            pthread_create(thread, &elsewhere, run, argument) == 0;
        pthread_attr_destroy(&elsewhere);
        if (placed) {
            pthread_setaffinity_np(*thread, sizeof all, &all);
            return 0;
        }
    }
    return pthread_create(thread, NULL, run, argument);
}
