#define READ_LITERALS zstd_literals_scalar
#define READ_SEQUENCES zstd_sequences_scalar
#include "core/format/zstd/entropy_template.h"
