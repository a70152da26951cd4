// A library for LD_PRELOAD that makes one call go wrong. FAULT is CALL:NUMBER:EFFECT, as in write:3:ENOSPC.
// The calls are malloc (with its relatives), pread, write and thread. From that call on they fail with the
// errno that is named. With `once` only that call fails; with `shrink` or `overwrite` the file that is read
// changes; and with a signal's number it is raised. NO_TMPFILE imitates a file system without unnamed files.
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

void *real_malloc(size_t size) __asm__("__libc_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void *real_realloc(void *old, size_t size) __asm__("__libc_realloc");
void *real_memalign(size_t alignment, size_t size) __asm__("__libc_memalign");

static void change_file(int descriptor, bool shrinks) {
    char path[64];
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    const int writer = (int)syscall(SYS_openat, AT_FDCWD, path, O_WRONLY);
    const off_t half = lseek(writer, 0, SEEK_END) / 2;
    if (shrinks ? ftruncate(writer, half) != 0 : pwrite(writer, "changed", 7, half) != 7) {
        abort();
    }
    close(writer);
}

static bool fails(const char *call, int descriptor) {
    static atomic_long calls;
    const char *fault = getenv("FAULT");
    if (!fault || strncmp(fault, call, strlen(call)) != 0) {
        return false;
    }
    char *effect;
    const long wanted = strtol(fault + strlen(call) + 1, &effect, 10), number = ++calls;
    effect++;
    if (*effect == 'E' || strcmp(effect, "once") == 0) {
        errno = strcmp(effect, "EIO") == 0      ? EIO
                : strcmp(effect, "ENOSPC") == 0 ? ENOSPC
                : strcmp(effect, "EAGAIN") == 0 ? EAGAIN
                                                : ENOMEM;
        return *effect == 'E' ? number >= wanted : number == wanted;
    }
    if (number == wanted && *effect > '9') {
        change_file(descriptor, strcmp(effect, "shrink") == 0);
    } else if (number == wanted) {
        raise((int)strtol(effect, NULL, 10));
    }
    return false;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved ones
void *malloc(size_t size) {
    return fails("malloc", -1) ? NULL : real_malloc(size);
}

void *calloc(size_t count, size_t size) {
    return fails("malloc", -1) ? NULL : real_calloc(count, size);
}

void *realloc(void *old, size_t size) {
    return fails("malloc", -1) ? NULL : real_realloc(old, size);
}

void *aligned_alloc(size_t alignment, size_t size) {
    return fails("malloc", -1) ? NULL : real_memalign(alignment, size);
}

int posix_memalign(void **to, size_t alignment, size_t size) {
    *to = aligned_alloc(alignment, size);
    return *to ? 0 : ENOMEM;
}

ssize_t pread64(int descriptor, void *to, size_t count, off64_t offset) {
    return fails("pread", descriptor) ? -1 : syscall(SYS_pread64, descriptor, to, count, offset);
}

ssize_t write(int descriptor, const void *from, size_t count) {
    return descriptor != STDERR_FILENO && fails("write", descriptor)
               ? -1
               : syscall(SYS_write, descriptor, from, count);
}

int open64(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    const mode_t mode = flags & (O_CREAT | O_TMPFILE) ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    if ((flags & O_TMPFILE) == O_TMPFILE && getenv("NO_TMPFILE")) {
        errno = EOPNOTSUPP;
        return -1;
    }
    return (int)syscall(SYS_openat, AT_FDCWD, path, flags, mode);
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *),
                   void *argument) {
    __typeof__(pthread_create) *real = dlsym(RTLD_NEXT, "pthread_create");
    return fails("thread", -1) ? EAGAIN : real(thread, attributes, start, argument);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
