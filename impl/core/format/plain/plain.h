// The identity format.
#pragma once

#include "core/format/source.h"

chunk_source *plain_source_new(input *from, const source_options *options);
