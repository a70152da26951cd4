#include "core/base/bits.h"
#include "core/format/file_format.h"
#include "core/format/grammar/expansion.h"
#include "core/format/repair/repair.h"

// There is no magic, so only a file that is named as a grammar or expected to be one is considered. One that
// is so named and does not start like text is at least a damaged one.
static bool bid(input *from, const format_clues *clues, format_bid *bid, cz_error *error) {
    const bool named = clues->named;
    const uint8_t *bytes = NULL;
    size_t count = 0;
    if ((named || clues->expected) && !input_peek(from, REPAIR_HEADER_SIZE, &bytes, &count, error)) {
        return false;
    }
    const bool fits = count >= REPAIR_HEADER_SIZE && repair_header_fits(from, bytes);
    bool is_text = count == 0 || count >= REPAIR_HEADER_SIZE;
    for (size_t index = 0; index < min_size(count, REPAIR_HEADER_SIZE); index++) {
        is_text &= bytes[index] >= '\t';
    }
    *bid = named && fits ? BID_SURE : fits || (named && !is_text) ? BID_FALLBACK : BID_NONE;
    return true;
}

static bool glimpse(const input *from, buffer *start) {
    input copy = *from;
    grammar_reader *reader = repair_grammar_new(&copy);
    expander rules = {0};
    grammar_batch batch;
    cz_error unused;
    task_status status = TASK_OK;
    while (status == TASK_OK && start->length < INPUT_PEEK_SIZE) {
        status = reader->next(reader, &batch, &unused);
        if (status == TASK_OK &&
            !(expander_define(&rules, &batch, &unused) &&
              expander_append(&rules, batch.symbols, batch.symbol_count, INPUT_PEEK_SIZE, start, &unused))) {
            status = TASK_FAILED;
        }
    }
    expander_release(&rules);
    reader->free(reader);
    return status != TASK_FAILED;
}

const file_format repair_format = {
    .name = "repair", .suffixes = SUFFIXES(".rp"), .bid = bid, .open = repair_source_new, .glimpse = glimpse};
