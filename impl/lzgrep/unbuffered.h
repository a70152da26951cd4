// DW-KMP and DW-AC as the paper runs them. These automata only read forwards, so the text is never written:
// each block's chain is followed onto a stack, and its characters go from there to the automaton.
#pragma once

#include "lzgrep/window.h"

// As window_search, for the window's blocks from `block` on.
bool unbuffered_search(lzw_window *self, size_t block, cz_error *error);
