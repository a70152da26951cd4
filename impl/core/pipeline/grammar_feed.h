// Gives a grammar, batch by batch, to an engine that searches it without decoding it.
#pragma once

#include "core/format/grammar/grammar.h"
#include "core/pipeline/engine.h"

typedef struct {
    void *context;
    bool (*take)(void *context, const grammar_batch *batch, cz_error *error);
    // Ends the last line. It is also called before damage is reported, so that this line is not lost.
    bool (*finish)(void *context, cz_error *error);
    const bool *enough; // no batch is read once a call has set it
} grammar_taker;

bool grammar_feed(grammar_reader *reader, const grammar_taker *taker, const search_setting *options,
                  cz_error *error);
