#include "core/base/input.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/bits.h"

// In the default 64 KB, the writer waits while a chunk is searched, and then the reader waits for the writer.
static void widen_pipe(int descriptor) {
    enum { PIPE_SIZE = 1 << 20 };
    if (fcntl(descriptor, F_GETPIPE_SZ) < PIPE_SIZE) {
        fcntl(descriptor, F_SETPIPE_SZ, PIPE_SIZE); // if it is refused, the search is only slower
    }
}

static bool start(input *self, int descriptor, bool owned, const char *path, cz_error *error) {
    *self = (input){.descriptor = descriptor, .wake_descriptor = -1, .owned = owned, .path = path};
    struct stat status;
    int cause = fstat(descriptor, &status) != 0 ? errno : S_ISDIR(status.st_mode) ? EISDIR : 0;
    if (!cause) {
        // Files in /proc call themselves regular and empty, and are best read like pipes.
        const off_t origin = S_ISREG(status.st_mode) ? lseek(descriptor, 0, SEEK_CUR) : -1;
        self->regular = origin >= 0 && origin < status.st_size;
        if (self->regular) {
            self->origin = (uint64_t)origin;
            self->size = (uint64_t)(status.st_size - origin);
            self->modified = status.st_mtim;
        } else if ((self->wake_descriptor = eventfd(0, EFD_CLOEXEC)) < 0) {
            cause = errno;
        } else if (S_ISFIFO(status.st_mode)) {
            widen_pipe(descriptor);
        }
    }
    if (cause) {
        input_close(self);
        return error_system(error, cause, NULL);
    }
    return true;
}

bool input_open(input *self, const char *path, cz_error *error) {
    if (!path) {
        return start(self, STDIN_FILENO, false, NULL, error);
    }
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    return descriptor >= 0 ? start(self, descriptor, true, path, error) : error_system(error, errno, NULL);
}

bool input_adopt(input *self, int descriptor, cz_error *error) {
    return start(self, descriptor, true, NULL, error);
}

void input_of_stream(input *self, input_stream *stream) {
    *self =
        (input){.stream = stream, .descriptor = -1, .wake_descriptor = -1, .remark = stream->under->remark};
}

void input_of_bytes(input *self, const uint8_t *bytes, size_t count) {
    *self = (input){
        .descriptor = -1, .wake_descriptor = -1, .ended = true, .peek_end = min_size(count, INPUT_PEEK_SIZE)};
    memcpy(self->peeked, bytes, self->peek_end);
}

void input_close(input *self) {
    if (self->wake_descriptor >= 0) {
        close(self->wake_descriptor);
    }
    if (self->owned) {
        close(self->descriptor);
    } else if (self->regular) {
        lseek(self->descriptor, (off_t)(self->origin + self->offset), SEEK_SET);
    }
}

bool input_read_at(const input *self, uint64_t offset, uint8_t *to, size_t wanted, size_t *count,
                   cz_error *error) {
    if (self->stream && self->stream->read_at) {
        return self->stream->read_at(self->stream, offset, to, wanted, count, error);
    }
    for (*count = 0; *count < wanted;) {
        const ssize_t got =
            pread(self->descriptor, to + *count, wanted - *count, (off_t)(self->origin + offset + *count));
        if (got > 0) {
            *count += (size_t)got;
        } else if (got == 0) {
            break;
        } else if (errno != EINTR) {
            return error_system(error, errno, "read error");
        }
    }
    return true;
}

bool input_read_part(const input *self, uint64_t offset, uint8_t *to, size_t wanted, cz_error *error) {
    size_t count;
    return input_read_at(self, offset, to, wanted, &count, error) &&
           (count == wanted || error_damaged(error, offset + count, "the file shrank while it was read"));
}

static bool read_pipe(const input *self, uint8_t *to, size_t capacity, size_t *count, cz_error *error) {
    for (;;) {
        struct pollfd watched[] = {{.fd = self->descriptor, .events = POLLIN},
                                   {.fd = self->wake_descriptor, .events = POLLIN}};
        ssize_t got = poll(watched, 2, -1);
        if (got > 0 && watched[1].revents) {
            return error_system(error, ECANCELED, "read error");
        }
        if (got > 0) {
            got = read(self->descriptor, to, capacity);
        }
        if (got >= 0) {
            *count = (size_t)got;
            return true;
        }
        if (errno != EINTR && errno != EAGAIN) {
            return error_system(error, errno, "read error");
        }
    }
}

// Reads what follows the peeked bytes.
static bool fetch(input *self, uint8_t *to, size_t capacity, size_t *count, cz_error *error) {
    *count = 0;
    if (self->ended) {
        return true;
    }
    const uint64_t next = self->offset + (self->peek_end - self->peek_begin);
    if (!(self->regular  ? input_read_at(self, next, to, capacity, count, error)
          : self->stream ? self->stream->read(self->stream, to, capacity, count, error)
                         : read_pipe(self, to, capacity, count, error))) {
        return false;
    }
    self->ended = self->regular ? *count < capacity : *count == 0;
    return true;
}

bool input_peek(input *self, size_t wanted, const uint8_t **bytes, size_t *count, cz_error *error) {
    while (self->peek_end - self->peek_begin < wanted && !self->ended) {
        self->peek_end -= self->peek_begin;
        memmove(self->peeked, self->peeked + self->peek_begin, self->peek_end);
        self->peek_begin = 0;
        size_t got;
        if (!fetch(self, self->peeked + self->peek_end, INPUT_PEEK_SIZE - self->peek_end, &got, error)) {
            return false;
        }
        self->peek_end += got;
    }
    *bytes = self->peeked + self->peek_begin;
    *count = self->peek_end - self->peek_begin;
    return true;
}

bool input_read_some(input *self, uint8_t *to, size_t capacity, size_t *count, cz_error *error) {
    const uint8_t *bytes;
    if (!input_peek(self, capacity < INPUT_PEEK_SIZE ? 1 : 0, &bytes, count, error)) {
        return false;
    }
    if (*count) {
        *count = min_size(*count, capacity);
        memcpy(to, bytes, *count);
        self->peek_begin += *count;
    } else if (!fetch(self, to, capacity, count, error)) {
        return false;
    }
    self->offset += *count;
    return true;
}

bool input_read(input *self, uint8_t *to, size_t wanted, size_t *count, cz_error *error) {
    size_t got = 1;
    for (*count = 0; *count < wanted && got; *count += got) {
        if (!input_read_some(self, to + *count, wanted - *count, &got, error)) {
            return false;
        }
    }
    return true;
}

bool input_read_exactly(input *self, uint8_t *to, size_t wanted, const char *what, cz_error *error) {
    size_t count;
    return input_read(self, to, wanted, &count, error) &&
           (count == wanted || error_damaged(error, self->offset, "the file is cut short inside %s", what));
}

bool input_skip_padding(input *self, bool *ended, cz_error *error) {
    for (;;) {
        const uint8_t *bytes;
        size_t count, skipped = 0;
        if (!input_peek(self, 1, &bytes, &count, error)) {
            return false;
        }
        while (skipped < count && is_padding(bytes[skipped])) {
            skipped++;
        }
        self->peek_begin += skipped;
        self->offset += skipped;
        if ((*ended = count == 0) || skipped < count) {
            return true;
        }
    }
}

bool input_read_rest(input *self, buffer *to, size_t most, const char *what, cz_error *error) {
    enum { STEP = 64 << 10 };
    for (size_t count = 1; count; to->length += count) {
        if (to->length > most) {
            return error_set(error, ERROR_UNSUPPORTED, "%s is over the limit of %zu MiB", what, most >> 20);
        }
        if (!buffer_reserve(to, to->length + STEP, error) ||
            !input_read_some(self, to->bytes + to->length, STEP, &count, error)) {
            return false;
        }
    }
    return true;
}

bool input_await(const input *self, int milliseconds) {
    struct pollfd watched = {.fd = self->descriptor, .events = POLLIN};
    return self->regular || self->ended || self->peek_begin < self->peek_end ||
           (self->stream ? self->stream->ready(self->stream) : poll(&watched, 1, milliseconds) != 0);
}

bool input_ready(const input *self) {
    return input_await(self, 0);
}

void input_interrupt(const input *self) {
    if (self->stream && !self->stream->is_member) {
        input_interrupt(self->stream->under);
    } else if (self->wake_descriptor >= 0) {
        eventfd_write(self->wake_descriptor, 1);
    }
}

bool input_is_intact(const input *self, cz_error *error) {
    struct stat status;
    if (!self->regular || fstat(self->descriptor, &status) != 0) {
        return true;
    }
    const uint64_t size = (uint64_t)status.st_size, opened_size = self->origin + self->size;
    if (size < opened_size) {
        return error_damaged(error, size, "the file shrank while it was read");
    }
    return size > opened_size ||
           (status.st_mtim.tv_sec == self->modified.tv_sec &&
            status.st_mtim.tv_nsec == self->modified.tv_nsec) ||
           error_damaged(error, 0, "the file was overwritten while it was read");
}

void input_seek(input *self, uint64_t offset) {
    self->offset = offset;
    self->peek_begin = self->peek_end = 0;
    self->ended = false;
}
