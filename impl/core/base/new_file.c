#include "core/base/new_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/interruption.h"
#include "core/base/memory.h"

enum { NAME_ROOM = 48, MOST_NAMES_TRIED = 100 };

static bool fail(const new_file *self, int cause, cz_error *error) {
    if (cause == EEXIST) {
        error_set(error, ERROR_USAGE, "already exists; -f overwrites it");
    } else {
        error_system(error, cause, NULL);
    }
    error->file = self->path;
    return false;
}

// The path of `name` in the final file's directory.
static char *beside(const new_file *self, const char *name) {
    const char *slash = strrchr(self->path, '/');
    const size_t length = slash ? (size_t)(slash + 1 - self->path) : 0;
    char *path = memory_new(length + NAME_ROOM, 1);
    snprintf(path, length + NAME_ROOM, "%.*s%s", (int)length, self->path, name);
    return path;
}

static int link_unnamed(const new_file *self, const char *path) {
    char open_file[NAME_ROOM];
    snprintf(open_file, sizeof open_file, "/proc/self/fd/%d", self->descriptor);
    return linkat(AT_FDCWD, open_file, AT_FDCWD, path, AT_SYMLINK_FOLLOW);
}

// Creates the file under a temporary name, or gives one to the open file. Returns an errno value.
static int take_temporary_name(new_file *self, mode_t mode) {
    for (uint32_t attempt = 0; attempt < MOST_NAMES_TRIED; attempt++) {
        char name[NAME_ROOM];
        snprintf(name, sizeof name, ".czpack-%d-%u", getpid(), attempt);
        char *path = beside(self, name);
        if (self->descriptor >= 0
                ? link_unnamed(self, path) == 0
                : (self->descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode)) >= 0) {
            self->temporary = path;
            interruption_add_file(path);
            return 0;
        }
        const int cause = errno;
        free(path);
        if (cause != EEXIST) {
            return cause;
        }
    }
    return EBUSY;
}

static void forget_temporary_name(new_file *self) {
    interruption_withdraw_file(self->temporary);
    free(self->temporary);
    self->temporary = NULL;
}

bool new_file_open(new_file *self, const char *path, mode_t mode, bool replace, cz_error *error) {
    *self = (new_file){.descriptor = -1, .path = path, .replace = replace};
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        self->direct = true;
        if (S_ISBLK(status.st_mode) && !replace) {
            return fail(self, EEXIST, error);
        }
        self->descriptor = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
        return self->descriptor >= 0 || fail(self, errno, error);
    }
    if (!replace && lstat(path, &status) == 0) {
        return fail(self, EEXIST, error);
    }
    if (access("/proc/self/fd", X_OK) == 0) {
        char *directory = beside(self, ".");
        self->descriptor = open(directory, O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
        free(directory);
    }
    const int cause = self->descriptor < 0 ? take_temporary_name(self, mode) : 0;
    return !cause || fail(self, cause, error);
}

// Returns an errno value.
static int give_name(new_file *self) {
    const bool taken = access(self->path, F_OK) == 0;
    // The old file goes only once the new one is on the disk. A file system that has no unnamed files may
    // also report a failed write no sooner than this.
    if ((taken || self->temporary) && fsync(self->descriptor) != 0) {
        return errno;
    }
    if (!self->replace && !self->temporary) {
        return link_unnamed(self, self->path) == 0 ? 0 : errno;
    }
    const int cause = self->temporary ? 0 : take_temporary_name(self, 0);
    if (cause) {
        return cause;
    }
    if (renameat2(AT_FDCWD, self->temporary, AT_FDCWD, self->path, self->replace ? 0 : RENAME_NOREPLACE) !=
        0) {
        if (errno != EINVAL || self->replace) {
            return errno;
        }
        return link(self->temporary, self->path) == 0 ? 0 : errno;
    }
    forget_temporary_name(self);
    return 0;
}

bool new_file_finish(new_file *self, cz_error *error) {
    const int cause = self->direct ? 0 : give_name(self);
    new_file_abandon(self);
    return !cause || fail(self, cause, error);
}

void new_file_abandon(new_file *self) {
    if (self->temporary) {
        unlink(self->temporary);
        forget_temporary_name(self);
    }
    close(self->descriptor);
}
