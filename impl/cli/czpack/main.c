#include <time.h>
#include <unistd.h>

#include "cli/czpack/options.h"
#include "core/base/interruption.h"
#include "core/base/limits.h"
#include "core/base/version.h"

enum { REDRAW_MILLISECONDS = 100 };

// `context` is the time of the last drawing, or 0.
static void draw_progress(void *context, uint64_t done, uint64_t total) {
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    int64_t *drawn = context;
    const int64_t now = clock.tv_sec * 1000 + clock.tv_nsec / 1000000;
    if (*drawn && now - *drawn < REDRAW_MILLISECONDS) {
        return;
    }
    *drawn = now;
    if (total) {
        fprintf(stderr, "\rczpack: %.1f of %.1f MB (%.0f%%)", (double)done / 1e6, (double)total / 1e6,
                100.0 * (double)done / (double)total);
    } else {
        fprintf(stderr, "\rczpack: %.1f MB", (double)done / 1e6);
    }
}

static void remark(const char *text) {
    fprintf(stderr, "czpack: %s\n", text);
}

static void note_packed_input(const char *path) {
    fprintf(stderr,
            "czpack: %s: note: the input is compressed already, and is packed as it is; unpack it first, "
            "as czpack -dc does\n",
            path);
}

static bool run(const command *request, cz_error *error) {
    if (request->help || request->version) {
        fputs(request->help ? command_help() : "czpack " CZGREP_VERSION "\n", stdout);
        return fflush(stdout) == 0 || error_set(error, ERROR_SYSTEM, "write error");
    }
    int64_t drawn = 0;
    pack_options options = request->options;
    options.threads = threads_within_memory(options.threads);
    options.note_packed_input = request->unpack || request->dump || request->quiet ? NULL : note_packed_input;
    thread_budget budget = {.spare = (int32_t)options.threads - 1};
    options.budget = &budget;
    interruption_prepare(request->to ? "\nczpack: interrupted; no file was written\n"
                                     : "\nczpack: interrupted\n");
    options.remark = request->verbose ? remark : NULL;
    if (!request->quiet && isatty(STDERR_FILENO) && (request->to || !isatty(STDOUT_FILENO))) {
        options.progress = draw_progress;
        options.context = &drawn;
    }
    const bool done = pack_file(request->dump     ? pack_lister()
                                : request->unpack ? unpack
                                                  : request->format->pack,
                                request->from, request->to, request->replace, &options, error);
    if (drawn) {
        fputs("\r\033[K", stderr);
    }
    cz_error warning;
    if (!thread_budget_check(&budget, &warning)) {
        error_print(stderr, "czpack", &warning);
    }
    return done;
}

int main(int count, char **arguments) {
    command request;
    cz_error error;
    const bool done = command_parse(&request, count, arguments, &error) && run(&request, &error);
    if (!done) {
        error_print(stderr, "czpack", &error);
    }
    command_free(&request);
    return done ? 0 : 2;
}
