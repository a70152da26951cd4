#include "core/format/containers.h"

#include <string.h>

#include "core/base/bits.h"
#include "core/base/memory.h"
#include "core/format/encoding/encoding.h"

#define CONTAINER(magic, name)                                                                               \
    {                                                                                                        \
        magic, sizeof(magic) - 1,                                                                            \
            "this is " name ", whose text may be compressed or encoded inside; it was searched as raw bytes" \
    }

static const struct {
    const char *magic;
    size_t length;
    const char *remark;
} containers[] = {CONTAINER("PAR1", "a Parquet file"),
                  CONTAINER("PARE", "an encrypted Parquet file"),
                  CONTAINER("Obj\1", "an Avro file"),
                  CONTAINER("ORC", "an ORC file"),
                  CONTAINER("ARROW1", "an Arrow or Feather file"),
                  CONTAINER("FEA1", "a Feather file"),
                  CONTAINER("SEQ\4", "a Hadoop SequenceFile"),
                  CONTAINER("SEQ\5", "a Hadoop SequenceFile"),
                  CONTAINER("SEQ\6", "a Hadoop SequenceFile"),
                  CONTAINER("LPKSHHRH", "a systemd journal"),
                  CONTAINER("\x89HDF\r\n\x1A\n", "an HDF5 file"),
                  CONTAINER("PACK\0\0\0", "a git pack")};

// Text may start with some of those letters, but has no control character soon after them.
const char *container_remark(const uint8_t *start, size_t length) {
    enum { LOOK_SIZE = 128 };
    for (size_t index = 0; length && index < COUNT_OF(containers); index++) {
        if (*start == (uint8_t)*containers[index].magic && length >= containers[index].length &&
            memcmp(start, containers[index].magic, containers[index].length) == 0 &&
            count_controls(start, min_size(length, LOOK_SIZE))) {
            return containers[index].remark;
        }
    }
    return NULL;
}
