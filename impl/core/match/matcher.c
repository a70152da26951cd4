#include "core/match/matcher.h"

double matcher_work(line_matcher *self, const uint8_t *symbols, size_t count) {
    void *scanner = self->methods->scanner_new(self, NULL);
    line_tally tally = {0};
    cz_error unused;
    self->methods->restart(scanner, 0);
    if (self->methods->feed(scanner, symbols, 0, count, &tally, &unused)) {
        self->methods->settle(scanner, false, &tally, &unused);
    }
    self->methods->scanner_free(scanner);
    return work_per_strip(tally.work, count);
}
