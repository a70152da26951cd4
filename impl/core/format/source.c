#include "core/format/source.h"

#include <stdlib.h>

void source_free(chunk_source *self) {
    if (self->methods->release) {
        self->methods->release(self);
    }
    free(self);
}
