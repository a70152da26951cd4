// The calls of walk.h that exist only with LZ4_WALK_INSPECTS.
#pragma once

#ifdef LZ4_WALK_INSPECTS
#define INSPECT(call) call
#else
#define INSPECT(call) (void)watcher
typedef void inspector;
#endif
