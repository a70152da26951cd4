// zip and 7z as one text: that of their members, in order, each in UTF-8 and starting a line.
#pragma once

#include "core/format/opening.h"

// Does nothing to an unwrapped text that is neither.
void text_join_members(opened_text *text);
// text_unwrap, and then that.
bool text_open_inside(opened_text *text, decoder_choice decoder, cz_error *error);
