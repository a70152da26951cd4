// lzip, which liblzma reads from version 5.4 on.
#include "core/format/xz/liblzma.h"

static const char member[] = "an lzip member";

static bool begin(void *state, feed *data, const source_options *options, cz_error *error) {
    (void)data;
    liblzma_decoder *self = state;
    return liblzma_load(self, "lzma_lzip_decoder", member, error) &&
           liblzma_check_start(self->api.start.with_flags(&self->stream, LIBLZMA_MOST_MEMORY,
                                                          options->verify ? 0 : LZMA_IGNORE_CHECK),
                               error);
}

static bool starts_member(const uint8_t *bytes) {
    return bytes[0] == 'L' && bytes[1] == 'Z';
}

static chunk_source *open_source(input *from, const source_options *options) {
    static const codec library = {member,       sizeof(liblzma_decoder), starts_member,   false, begin,
                                  liblzma_step, liblzma_release,         TRAILER_DROPPED, NULL,  NULL};
    return codec_source_new(&library, from, NULL, options);
}

const file_format lzip_format = {.name = "lzip",
                                 .suffixes = SUFFIXES(".lz"),
                                 .signatures = SIGNATURES({"LZIP\x01", 5, 5, 0}),
                                 .open = open_source,
                                 .library = "liblzma"};
