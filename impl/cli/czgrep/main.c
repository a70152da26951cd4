#include <errno.h>
#include <inttypes.h>
#include <malloc.h>
#include <unistd.h>

#include "cli/czgrep/options.h"
#include "core/base/version.h"

enum { STATUS_SELECTED, STATUS_NOTHING_SELECTED, STATUS_ERROR };

typedef struct {
    const command *request;
    bool failed;
    cz_error doubt; // about the encoding of the first file that raised one, if its kind is set
    char doubted_name[1024];
} outcome;

static void complain(const cz_error *error) {
    error_print(stderr, program_invocation_short_name, error);
}

static void explain(const file_report *file) {
    const search_result *result = &file->result;
    const class_counts counts = search_class_counts(file->searcher);
    fprintf(stderr, "%s: %s: format %s, engine %s", program_invocation_short_name, file->name, result->format,
            result->engine);
    if (result->algorithm) {
        fprintf(stderr, ", algorithm %s", result->algorithm);
    }
    if (result->matcher) {
        fprintf(stderr, ", matcher %s", result->matcher);
    }
    fprintf(stderr, ", isa %s, threads %u\n", isa_name(result->isa), result->threads);
    fprintf(stderr, "  byte classes %u in %u streams, character classes %u in %u streams, twist width ",
            counts.byte_classes, counts.byte_streams, counts.char_classes, counts.char_streams);
    const uint64_t twist = result_counter(result, "twist");
    fprintf(stderr, twist ? "%" PRIu64 "\n" : "none\n", twist);
    if (result->text.converted_from) {
        fprintf(stderr, "  converted from %s\n", result->text.converted_from);
    }
    if (result->work > 0) {
        fprintf(stderr, "  stream operations a strip %.1f\n", result->work);
    }
    if (result->blocks) {
        fprintf(stderr, "  blocks %" PRIu64 ", decoded to text %" PRIu64 "\n", result->blocks,
                result->blocks_as_text);
    }
    char own[256];
    search_explain_engine(result, own, sizeof own);
    if (*own) {
        fprintf(stderr, "  %s\n", own);
    }
    fprintf(stderr, "  why: %s\n", result->reason);
}

static void note_encoding(outcome *self, const file_report *file) {
    const recode_notes *text = &file->result.text;
    if (text->replaced && !self->request->no_messages) {
        fprintf(stderr, "%s: %s: warning: %" PRIu64 " characters are not valid %s, and were read as U+FFFD\n",
                program_invocation_short_name, file->name, text->replaced, text->converted_from);
    }
    if (!self->doubt.kind && (text->look == LOOKS_UTF16 || text->look == LOOKS_LEGACY)) {
        error_set(&self->doubt, ERROR_USAGE, "nothing found, perhaps because %s",
                  text->look == LOOKS_UTF16
                      ? "the text looks like UTF-16; try --encoding=UTF-16LE or UTF-16BE"
                      : "the text is not UTF-8; name its encoding, as in --encoding=CP1252");
        snprintf(self->doubted_name, sizeof self->doubted_name, "%s", file->name);
        self->doubt.file = self->doubted_name;
    }
}

static void hear(void *context, const file_report *file) {
    outcome *self = context;
    if (file->withheld) {
        fprintf(stderr, "%s: %s: binary file matches\n", program_invocation_short_name, file->name);
    }
    if (self->request->explain && file->result.engine) {
        explain(file);
    }
    note_encoding(self, file);
    if (file->error && !(self->request->no_messages && file->error->kind == ERROR_SYSTEM)) {
        complain(file->error);
    }
    self->failed |= file->error && !file->is_warning;
}

static bool search_all(const command *request, output *out, int *status, cz_error *error) {
    const regex_source patterns = {(const char *)request->patterns.bytes, request->patterns.length - 1};
    const bool quiet = request->grep.mode == SHOW_NOTHING;
    outcome heard = {.request = request};
    bool selected;
    if (!grep_run(&patterns, request->patterns.length > 0, &request->grep, out,
                  &(grep_listener){&heard, request->explain, hear}, &selected, error)) {
        return false;
    }
    if (!selected && heard.doubt.kind && !quiet && !request->no_messages && !request->grep.search.invert) {
        complain(&heard.doubt);
    }
    *status = heard.failed && !(quiet && selected) ? STATUS_ERROR
              : selected                           ? STATUS_SELECTED
                                                   : STATUS_NOTHING_SELECTED;
    return true;
}

int main(int count, char **arguments) {
    // Buffers that one file gives back then serve the next, instead of being mapped and cleared again.
    mallopt(M_MMAP_THRESHOLD, 16 << 20);
    mallopt(M_TRIM_THRESHOLD, 16 << 20);
    command request;
    cz_error error;
    output out = {.descriptor = STDOUT_FILENO};
    int status = STATUS_SELECTED;
    bool done = command_parse(&request, count, arguments, &error);
    if (done && request.help) {
        output_text(&out, command_help());
    } else if (done && request.version) {
        output_text(&out, "czgrep " CZGREP_VERSION "\nisa: ");
        output_text(&out, isa_name(request.grep.search.isa));
        output_text(&out, "\n");
    } else if (done) {
        done = search_all(&request, &out, &status, &error);
    }
    done = done && output_flush(&out, &error);
    // A reader that has gone needs no message, even where SIGPIPE is ignored.
    if (!done && out.failure != EPIPE) {
        complain(&error);
    }
    command_free(&request);
    return done ? status : STATUS_ERROR;
}
