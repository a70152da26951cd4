#define READ_SYMBOLS deflate_symbols_scalar
#include "core/format/gzip/symbols_template.h"
