// The matcher that serves any pattern, and confirms what a quicker one suggests.
#pragma once

#include "core/match/text_matcher.h"

// Bit streams if they can serve the pattern, else the lazy DFA, or PCRE2 if it is not regular.
text_matcher_factory exact_matcher_new;
