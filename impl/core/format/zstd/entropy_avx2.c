#define READ_LITERALS zstd_literals_avx2
#define READ_SEQUENCES zstd_sequences_avx2
#include "core/format/zstd/entropy_template.h"
