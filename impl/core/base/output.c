#include "core/base/output.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

static void write_all(output *self, const uint8_t *bytes, size_t count) {
    if (self->drain && count && !self->failure) {
        self->failure = self->drain(self, bytes, count);
        return;
    }
    while (count && !self->failure) {
        const ssize_t written = write(self->descriptor, bytes, count);
        if (written >= 0) {
            bytes += written;
            count -= (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = self->descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            self->failure = errno;
        }
    }
}

void output_spill(output *self, const void *bytes, size_t count) {
    write_all(self, self->bytes, self->length);
    self->length = count < OUTPUT_SIZE / 2 ? count : 0;
    if (self->length) {
        memcpy(self->bytes, bytes, count);
    } else {
        write_all(self, bytes, count);
    }
}

void output_number(output *self, uint64_t number) {
    char digits[20];
    size_t first = sizeof digits;
    do {
        digits[--first] = (char)('0' + number % 10);
        number /= 10;
    } while (number);
    output_bytes(self, digits + first, sizeof digits - first);
}

bool output_check(output *self, cz_error *error) {
    return !self->failure || error_system(error, self->failure, "write error");
}

bool output_flush(output *self, cz_error *error) {
    output_spill(self, "", 0);
    return output_check(self, error);
}
