#include "core/format/parts/checks.h"

part_checks checks_new(const part_format *format, part_reader *reader) {
    return (part_checks){.format = format,
                         .reader = reader,
                         .queue_lock = PTHREAD_MUTEX_INITIALIZER,
                         .check_lock = PTHREAD_MUTEX_INITIALIZER};
}

void checks_add(part_checks *self, passage_batch *batch) {
    *batch = (passage_batch){.passages = batch->passages,
                             .text = batch->text,
                             .digest_lock = PTHREAD_MUTEX_INITIALIZER,
                             .is_pending = true};
    pthread_mutex_lock(&self->queue_lock);
    *(self->oldest ? &self->newest->next : &self->oldest) = batch;
    self->newest = batch;
    pthread_mutex_unlock(&self->queue_lock);
}

static void digest(const part_checks *self, passage_batch *batch) {
    pthread_mutex_lock(&batch->digest_lock);
    if (!batch->is_digested && self->format->digest) {
        self->format->digest(self->reader, (passage *)batch->passages.bytes,
                             batch->passages.length / sizeof(passage), batch->text);
    }
    batch->is_digested = true;
    pthread_mutex_unlock(&batch->digest_lock);
}

static void check(part_checks *self, passage_batch *batch) {
    const passage *passages = (const passage *)batch->passages.bytes;
    for (size_t index = 0; index < batch->passages.length / sizeof(passage) && !self->has_refused; index++) {
        if (!self->format->check ||
            self->format->check(self->reader, &passages[index], batch->text + batch->sound)) {
            batch->sound += passages[index].length;
        } else {
            self->has_refused = true;
        }
    }
    batch->sound_before = self->sound;
    self->sound += batch->sound;
}

// The oldest batch, unless `wanted` is checked already. NULL wants them all.
static passage_batch *oldest_before(part_checks *self, const passage_batch *wanted) {
    pthread_mutex_lock(&self->queue_lock);
    passage_batch *oldest = !wanted || wanted->is_pending ? self->oldest : NULL;
    pthread_mutex_unlock(&self->queue_lock);
    return oldest;
}

static void check_up_to(part_checks *self, const passage_batch *wanted) {
    pthread_mutex_lock(&self->check_lock);
    for (passage_batch *batch; (batch = oldest_before(self, wanted));) {
        digest(self, batch);
        check(self, batch);
        pthread_mutex_lock(&self->queue_lock);
        self->oldest = batch->next;
        batch->is_pending = false;
        pthread_mutex_unlock(&self->queue_lock);
    }
    pthread_mutex_unlock(&self->check_lock);
}

void checks_settle(part_checks *self, passage_batch *batch) {
    if (oldest_before(self, batch)) {
        digest(self, batch);
        check_up_to(self, batch);
    }
}

bool checks_settle_all(part_checks *self) {
    check_up_to(self, NULL);
    return !self->has_refused;
}
