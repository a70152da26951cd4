#include "core/pipeline/text_start.h"

bool text_start_read(mark_reader *mark, uint32_t byte, const search_options *options, mark_verdict *verdict,
                     search_result *result, cz_error *error) {
    *verdict = mark_read(mark, byte);
    if (*verdict != MARK_WIDE) {
        return true;
    }
    *verdict = MARK_NONE;
    mark->length--;
    result->needs_conversion = search_obeys_marks(options);
    return !result->needs_conversion ||
           error_set(error, ERROR_UNSUPPORTED,
                     "the text is UTF-16, which only engines plain, pipe and decompress convert");
}
