// The paper's debug file: each triple, with the text that it matched.
#include <inttypes.h>

#include "core/format/lz1/lz1.h"
#include "lz1/pack.h"

static void write_quoted(output *to, const uint8_t *text, size_t length) {
    output_text(to, "\t\"");
    for (const uint8_t *byte = text; byte < text + length; byte++) {
        char spelling[8] = {(char)*byte};
        if (*byte == '"' || *byte == '\\' || *byte == '\n') {
            snprintf(spelling, sizeof spelling, "\\%c", *byte == '\n' ? 'n' : *byte);
        } else if (*byte < ' ' || *byte > '~') {
            snprintf(spelling, sizeof spelling, "\\x%02X", *byte);
        }
        output_text(to, spelling);
    }
    output_text(to, "\"");
}

static void write_chunk(output *to, const lz1_chunk *chunk, const uint8_t *text) {
    const lz1_settings *settings = &chunk->settings;
    char heading[256];
    snprintf(heading, sizeof heading,
             "# chunk at %" PRIu64 ": %u bytes in %u triples of %d bits, search buffer %u, look-ahead %u\n"
             "# offset\tlength\tnext\tmatched\n",
             chunk->header.place, chunk->header.length, chunk->header.entries,
             settings->encoding == LZ1_12_BITS ? 12 : 16, settings->search_buffer, settings->look_ahead);
    output_text(to, heading);
    for (size_t at = 0; at < chunk->triples.length; at += lz1_triple_size(settings->encoding)) {
        const lz1_match match = lz1_read_match(chunk->triples.bytes + at, settings->encoding);
        output_number(to, match.offset);
        output_text(to, "\t");
        output_number(to, match.length);
        write_quoted(to, text + match.length, 1);
        write_quoted(to, text, match.length);
        output_text(to, "\n");
        text += match.length + 1;
    }
}

bool lz1_dump(input *from, output *to, const pack_options *options, cz_error *error) {
    format_kind format;
    if (!format_detect(from, 0, &format, error)) {
        return false;
    }
    if (format != FORMAT_LZ1) {
        return error_set(error, ERROR_USAGE, "--dump lists .lz1 files, and this one is %s",
                         format_name(format));
    }
    lz1_framer framer = {.from = from};
    lz1_chunk chunk = {0};
    buffer text = {0};
    task_status status;
    while ((status = lz1_next_chunk(&framer, &chunk, error)) == TASK_OK &&
           lz1_verify_chunk(&chunk, options->isa, error) && lz1_chunk_text(&chunk, &text, error) &&
           output_check(to, error)) {
        write_chunk(to, &chunk, text.bytes);
    }
    buffer_free(&chunk.triples);
    buffer_free(&text);
    return status == TASK_NONE;
}
