#include "pipe/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { FEED_SIZE = 64 << 10 };

// It writes to a socket, where a reader that has gone raises no signal.
static void *feed_child(void *argument) {
    child *self = argument;
    uint8_t bytes[FEED_SIZE];
    size_t count = 0;
    for (size_t sent = 0;;) {
        if (sent == count) {
            sent = 0;
            self->feed_failed = !input_read_some(self->from, bytes, sizeof bytes, &count, &self->feed_error);
            if (self->feed_failed || count == 0) {
                break;
            }
        }
        const ssize_t step = send(self->feed, bytes + sent, count - sent, MSG_NOSIGNAL);
        if (step < 0 && errno != EINTR) {
            break;
        }
        sent += step > 0 ? (size_t)step : 0;
    }
    shutdown(self->feed, SHUT_WR);
    return NULL;
}

static void close_if_open(int descriptor) {
    if (descriptor >= 0) {
        close(descriptor);
    }
}

// Returns an errno value.
static int spawn(child *self, const char *const *arguments, int reads, int writes) {
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (!cause) {
        if (!(cause = posix_spawn_file_actions_adddup2(&actions, reads, STDIN_FILENO)) &&
            !(cause = posix_spawn_file_actions_adddup2(&actions, writes, STDOUT_FILENO)) &&
            !(cause = posix_spawn_file_actions_adddup2(&actions, self->messages, STDERR_FILENO))) {
            cause =
                posix_spawnp(&self->process, arguments[0], &actions, NULL, (char *const *)arguments, environ);
        }
        posix_spawn_file_actions_destroy(&actions);
    }
    return cause;
}

static int wait_for(pid_t process) {
    int status = 0;
    while (waitpid(process, &status, 0) < 0 && errno == EINTR) {
    }
    return status;
}

bool child_start(child *self, const char *const *arguments, input *from, cz_error *error) {
    *self = (child){.program = arguments[0], .from = from, .messages = memfd_create("messages", MFD_CLOEXEC)};
    int output[2] = {-1, -1}, feed[2] = {-1, -1}, cause = 0;
    if (self->messages < 0 || pipe2(output, O_CLOEXEC) != 0 ||
        (from->regular ? lseek(from->descriptor, (off_t)(from->origin + from->offset), SEEK_SET) < 0
                       : socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, feed) != 0)) {
        cause = errno;
    } else {
        cause = spawn(self, arguments, from->regular ? from->descriptor : feed[0], output[1]);
    }
    close_if_open(output[1]);
    close_if_open(feed[0]);
    self->feed = feed[1];
    if (cause) {
        close_if_open(output[0]);
    } else if (input_adopt(&self->output, output[0], error)) {
        if (from->regular || !(cause = pthread_create(&self->feeder, NULL, feed_child, self))) {
            return true;
        }
        input_close(&self->output);
    }
    if (self->process > 0) {
        kill(self->process, SIGKILL);
        wait_for(self->process);
    }
    close_if_open(self->feed);
    close_if_open(self->messages);
    char what[64];
    snprintf(what, sizeof what, "cannot run %s", self->program);
    return cause && error_system(error, cause, what);
}

static bool report(const child *self, int status, cz_error *error) {
    if (WIFSIGNALED(status)) {
        return error_set(error, ERROR_SYSTEM, "%s was killed by signal %d", self->program, WTERMSIG(status));
    }
    char said[256] = "";
    const ssize_t length = pread(self->messages, said, sizeof said - 1, 0);
    char *start = said + strspn(said, " \r\n"), *end = start + strcspn(start, "\r\n");
    while (end > start && end[-1] == ' ') {
        end--;
    }
    *end = '\0';
    return error_damaged(error, self->from->offset, "%s read this far and failed with status %d%s%s",
                         self->program, WEXITSTATUS(status), length > 0 ? ": " : "", start);
}

bool child_finish(child *self, bool abandon, cz_error *error) {
    if (abandon) {
        kill(self->process, SIGKILL);
    }
    const int status = wait_for(self->process);
    if (self->from->regular) {
        input_seek(self->from, (uint64_t)lseek(self->from->descriptor, 0, SEEK_CUR) - self->from->origin);
    } else {
        input_interrupt(self->from);
        pthread_join(self->feeder, NULL);
        close(self->feed);
    }
    bool done = abandon || status == 0 || report(self, status, error);
    if (done && !abandon && self->feed_failed) {
        *error = self->feed_error;
        done = false;
    }
    input_close(&self->output);
    close(self->messages);
    return done;
}
