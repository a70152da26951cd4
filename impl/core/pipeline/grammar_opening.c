#include "core/pipeline/grammar_opening.h"

#include "core/base/bits.h"

bool show_grammar_opening(expander *rules, const grammar_batch *batch, buffer *shown, const line_sink *sink,
                          cz_error *error) {
    const size_t before = shown->length;
    if (before >= SINK_OPENING_SIZE || !batch->symbol_count) {
        return true;
    }
    if (!expander_append(rules, batch->symbols, batch->symbol_count, SINK_OPENING_SIZE, shown, error)) {
        return false;
    }
    sink->opening(sink->context, shown->bytes + before, min_size(shown->length, SINK_OPENING_SIZE) - before);
    return true;
}
