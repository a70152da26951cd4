#include "harness/measure/single_run.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "core/base/cpu.h"

typedef struct {
    single_run *runs;
    size_t count;
    atomic_size_t next;
} batch;

static void *work_through(void *context) {
    batch *self = context;
    for (size_t index; (index = atomic_fetch_add(&self->next, 1)) < self->count;) {
        single_run *run = &self->runs[index];
        run->ran = trial_run(&run->way->setting, &run->cell->trial, &run->scratch, &run->result, &run->stages,
                             &run->error);
    }
    return NULL;
}

void single_runs_perform(single_run *runs, size_t count) {
    batch all = {.runs = runs, .count = count};
    pthread_t *helpers = memory_new(count + 1, sizeof *helpers);
    size_t started = 0;
    while (started + 1 < count && started + 1 < cpu_count() &&
           pthread_create(&helpers[started], NULL, work_through, &all) == 0) {
        started++;
    }
    work_through(&all);
    while (started) {
        pthread_join(helpers[--started], NULL);
    }
    free(helpers);
}
