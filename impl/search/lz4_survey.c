#include "search/lz4_survey.h"

#include "core/base/bits.h"
#include "core/format/lz4/frame.h"

enum { SAMPLES = 8, SAMPLE_SIZE = 3 << 10, SAMPLE_READ = 4 << 10, SAMPLE_TEXT = 32 << 10 };

// A sample ends where its bytes or its room do, so only LZ4_DECLINED says anything about the file.
static bool take_sample(const input *from, const lz4_block *block, const lz4_decoder *decoder, cpu_isa isa,
                        uint8_t *scratch, lz4_survey *survey) {
    uint8_t data[SAMPLE_READ + BUFFER_PADDING];
    size_t count;
    cz_error unused;
    if (!input_read_at(from, block->file_offset, data, min_size(block->size, SAMPLE_READ), &count, &unused)) {
        return false;
    }
    const size_t start = survey->length, stop = min_size(count, SAMPLE_SIZE);
    lz4_cursor text = {
        .block = data, .size = count, .floor = start, .written = start, .limit = start + SAMPLE_TEXT};
    lz4_cursor symbols = text;
    text.out = survey->text.bytes;
    symbols.out = survey->symbols.bytes;
    lz4_copy_bytes(isa)(&text, data, stop);
    survey->length = text.written;
    if (!decoder) {
        return true;
    }
    // The sample before may have stopped inside a character.
    symbol_replace(symbols.out, start - 1, decoder->width, 0);
    return decoder->step(decoder, &symbols, stop, scratch) != LZ4_DECLINED;
}

bool lz4_survey_file(const input *from, const lz4_decoder *decoder, cpu_isa isa, lz4_survey *survey) {
    // A decoder may look at the symbol before a sample, so the first starts after some.
    *survey = (lz4_survey){.length = 8};
    buffer scratch = {0}, no_data = {0};
    cz_error unused;
    bool sound = from->regular && buffer_reserve(&survey->text, 8 + SAMPLES * SAMPLE_TEXT, &unused) &&
                 buffer_reserve(&survey->symbols, 8 + SAMPLES * SAMPLE_TEXT, &unused) &&
                 buffer_reserve(&scratch, decoder ? decoder->scratch_size : 0, &unused);
    if (sound) {
        store64(survey->text.bytes, 0);
        store64(survey->symbols.bytes, 0);
    }
    input copy = *from;
    lz4_framer framer = {.from = &copy, .skips_data = true};
    uint64_t sampled = 0, most_text = 1;
    lz4_block block;
    for (task_status status;
         sound && (status = lz4_next_block(&framer, &no_data, &block, &unused)) != TASK_NONE;) {
        sound = status == TASK_OK && !lz4_is_linked(&block);
        if (!sound) {
            break;
        }
        survey->has_content_checksum |= block.flags & LZ4_FLAG_CONTENT_CHECKSUM;
        most_text += block.most_text;
        const bool due =
            sampled < SAMPLES && (block.file_offset + block.size) * SAMPLES > sampled * from->size;
        if (due && block.size && !block.stored) {
            sound = take_sample(from, &block, decoder, isa, scratch.bytes, survey);
            sampled++;
        }
    }
    survey->ratio = (double)from->size / (double)most_text;
    buffer_free(&scratch);
    return sound;
}

void lz4_survey_free(lz4_survey *survey) {
    buffer_free(&survey->text);
    buffer_free(&survey->symbols);
}
