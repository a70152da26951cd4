#include "core/base/interruption.h"

#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include "core/base/memory.h"

static struct {
    pid_t process; // a forked child owns none of this
    const char *message;
    size_t length;
    _Atomic(const char *) files[8];
} unfinished;

static void stop(int number) {
    if (getpid() == unfinished.process) {
        for (size_t index = 0; index < COUNT_OF(unfinished.files); index++) {
            const char *path = unfinished.files[index];
            if (path) {
                unlink(path);
            }
        }
        (void)!write(STDERR_FILENO, unfinished.message, unfinished.length);
    }
    raise(number);
}

// Unlike an ignored signal, a handled one is not passed on to the programs that this one starts.
static void carry_on(int number) {
    (void)number;
}

void interruption_prepare(const char *message) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    unfinished.process = getpid();
    unfinished.message = message;
    unfinished.length = strlen(message);
    for (size_t index = 0; index < COUNT_OF(numbers); index++) {
        struct sigaction before;
        if (sigaction(numbers[index], NULL, &before) == 0 && before.sa_handler != SIG_IGN) {
            sigaction(numbers[index], &(struct sigaction){.sa_handler = stop, .sa_flags = (int)SA_RESETHAND},
                      NULL);
        }
    }
    sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = carry_on}, NULL);
}

static void replace(const char *old, const char *new) {
    for (size_t index = 0; index < COUNT_OF(unfinished.files); index++) {
        const char *expected = old;
        if (atomic_compare_exchange_strong(&unfinished.files[index], &expected, new)) {
            return;
        }
    }
}

void interruption_add_file(const char *path) {
    replace(NULL, path);
}

void interruption_withdraw_file(const char *path) {
    replace(path, NULL);
}
