#include "core/pipeline/text_start.h"

bool text_start_read(mark_reader *mark, uint32_t byte, const search_setting *options, mark_verdict *verdict,
                     cz_error *error) {
    *verdict = mark_read(mark, byte);
    if (*verdict != MARK_WIDE) {
        return true;
    }
    *verdict = MARK_NONE;
    mark->length--;
    return !options->opening.obeys_marks ||
           error_set(error, ERROR_UNSUPPORTED,
                     "the text is UTF-16, which only engines plain, pipe and decompress convert");
}

bool text_start_check(const uint8_t *start, size_t length, text_doubts *doubts, cz_error *error) {
    watch_start(doubts, start, length);
    doubts->archive = bare_archive_of(start, length);
    return !starts_compressed(start, length, NULL) ||
           error_set(error, ERROR_UNSUPPORTED,
                     "the text is compressed again, and only engines pipe and decompress open that");
}
