#include "core/format/lz4_survey.h"

#include "core/base/bits.h"
#include "core/format/lz4_frame.h"

enum { SAMPLES = 6, SAMPLE_SIZE = 4096, SAMPLE_TEXT = 64 << 10 };

bool lz4_survey_file(const input *from, const lz4_decoder *decoder, lz4_survey *survey) {
    if (!from->regular) {
        return false;
    }
    input copy = *from;
    lz4_framer framer = {.from = &copy, .skips_data = true};
    buffer data = {0}, symbols = {0}, scratch = {0};
    cz_error unused;
    *survey = (lz4_survey){.aligned = true};
    size_t sampled = 0, compressed = 0, text = 0;
    task_status status = TASK_FAILED;
    lz4_block block;
    if (buffer_reserve(&data, SAMPLE_SIZE + EDGE_REACH, &unused) &&
        buffer_reserve(&symbols, 1 + SAMPLE_TEXT, &unused) &&
        buffer_reserve(&scratch, decoder->scratch_size, &unused)) {
        while (survey->aligned && (status = lz4_next_block(&framer, &data, &block, &unused)) == TASK_OK) {
            survey->has_content_checksum |= block.flags & LZ4_FLAG_CONTENT_CHECKSUM;
            survey->aligned = !lz4_is_linked(&block);
            size_t count;
            if (!survey->aligned || block.stored || block.size == 0 ||
                (block.file_offset + block.size) * SAMPLES < sampled * from->size ||
                !input_read_at(from, block.file_offset, data.bytes, SAMPLE_SIZE + EDGE_REACH, &count,
                               &unused)) {
                continue;
            }
            // Long extension bytes may run on past the sample, so the block ends with it.
            symbols.bytes[0] = 0;
            lz4_cursor cursor = {.block = data.bytes,
                                 .size = min_size(block.size, count),
                                 .out = symbols.bytes,
                                 .floor = 1,
                                 .written = 1,
                                 .limit = SAMPLE_TEXT};
            const size_t stop = cursor.size < SAMPLE_SIZE ? cursor.size : SAMPLE_SIZE / 8 * 7;
            survey->aligned = decoder->step(decoder, &cursor, stop, scratch.bytes) != LZ4_UNALIGNED;
            compressed += cursor.at;
            text += cursor.written;
            sampled++;
        }
    }
    survey->ratio = text ? (double)compressed / (double)text : 1;
    buffer_free(&data);
    buffer_free(&symbols);
    buffer_free(&scratch);
    return status != TASK_FAILED;
}
