#define COPY_SEQUENCES copy_sequences_scalar
#include "core/format/parts/copy_template.h"
