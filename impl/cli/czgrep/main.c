#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/czgrep/options.h"
#include "core/base/version.h"

enum { STATUS_SELECTED, STATUS_NOTHING_SELECTED, STATUS_ERROR };

static int complain(const cz_error *error) {
    error_print(stderr, "czgrep", error);
    return STATUS_ERROR;
}

static void explain(const search *searcher, const char *name, const search_result *result) {
    const class_counts counts = search_class_counts(searcher);
    fprintf(stderr, "czgrep: %s: format %s, engine %s", name, result->format, result->engine);
    if (result->algorithm) {
        fprintf(stderr, ", algorithm %s", result->algorithm);
    }
    if (result->matcher) {
        fprintf(stderr, ", matcher %s", result->matcher);
    }
    fprintf(stderr, ", isa %s, threads %u\n", isa_name(result->isa), result->threads);
    fprintf(stderr, "  byte classes %u in %u streams, character classes %u in %u streams, twist width ",
            counts.byte_classes, counts.byte_streams, counts.char_classes, counts.char_streams);
    fprintf(stderr, result->twist ? "%u\n" : "none\n", result->twist);
    if (result->work > 0) {
        fprintf(stderr, "  stream operations a strip %.1f\n", result->work);
    }
    if (result->inspected) {
        fprintf(stderr, "  characters inspected %" PRIu64 " of %" PRIu64 "\n", result->inspected,
                result->text_length);
    }
    if (result->blocks) {
        fprintf(stderr, "  blocks %" PRIu64 ", decoded to text %" PRIu64 "\n", result->blocks,
                result->blocks_as_text);
    }
    if (strcmp(result->engine, "utf8grep") == 0) {
        fprintf(stderr, "  unaligned blocks, served through their bytes: %" PRIu64 "\n",
                result->blocks_unaligned);
    }
    fprintf(stderr, "  why: %s\n", result->reason);
}

static int search_one(const command *request, search *searcher, const char *file, output *out) {
    const char *path = strcmp(file, "-") == 0 ? NULL : file, *name = path ? path : "(standard input)";
    line_printer printer;
    printer_init(&printer, &request->print, out, request->file_count > 1 ? name : NULL);
    search_result result;
    cz_error error, unused;
    const bool done =
        search_file(searcher, path, request->count || request->quiet || request->list ? NULL : &printer.sink,
                    &result, &error);
    if (done && request->list && !request->quiet && result.selected) {
        output_text(out, name);
        output_text(out, "\n");
    } else if (done && request->count && !request->list && !request->quiet) {
        if (printer.name) {
            output_text(out, name);
            output_text(out, ":");
        }
        output_number(out, result.selected);
        output_text(out, "\n");
    }
    // Messages come after the lines before them. The caller reports a failed write.
    if ((!done || printer.withheld || request->explain) && !output_flush(out, &unused)) {
        return STATUS_ERROR;
    }
    if (printer.withheld) {
        fprintf(stderr, "czgrep: %s: binary file matches\n", name);
    }
    if (request->explain && result.engine) {
        explain(searcher, name, &result);
    }
    return !done ? complain(&error) : result.selected ? STATUS_SELECTED : STATUS_NOTHING_SELECTED;
}

static int search_all(const command *request, output *out) {
    cz_error error;
    search *searcher = search_new(request->patterns, request->pattern_count, &request->search, &error);
    if (!searcher) {
        return complain(&error);
    }
    int status = STATUS_NOTHING_SELECTED;
    for (size_t index = 0; index < request->file_count && !out->failure; index++) {
        const int outcome = search_one(request, searcher, request->files[index], out);
        if (request->quiet && outcome == STATUS_SELECTED) {
            status = outcome;
            break;
        }
        status = status == STATUS_ERROR || outcome == STATUS_NOTHING_SELECTED ? status : outcome;
    }
    search_free(searcher);
    return status;
}

int main(int count, char **arguments) {
    command request;
    cz_error error;
    output out = {.descriptor = STDOUT_FILENO};
    int status = STATUS_SELECTED;
    if (!command_parse(&request, count, arguments, &error)) {
        status = complain(&error);
    } else if (request.help) {
        output_text(&out, command_help());
    } else if (request.version) {
        output_text(&out, "czgrep " CZGREP_VERSION "\nisa: ");
        output_text(&out, isa_name(request.search.isa));
        output_text(&out, "\n");
    } else {
        request.print.line_buffered = isatty(STDOUT_FILENO);
        status = search_all(&request, &out);
    }
    command_free(&request);
    return output_flush(&out, &error) ? status : complain(&error);
}
