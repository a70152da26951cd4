#define COPY_SEQUENCES copy_sequences_avx2
#include "core/format/parts/copy_template.h"
