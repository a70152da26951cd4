#define READ_SYMBOLS deflate_symbols_avx2
#include "core/format/gzip/symbols_template.h"
