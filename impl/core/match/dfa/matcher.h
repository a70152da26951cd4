// The lazy DFA, one line at a time: the exact matcher for patterns too large for bit streams.
#pragma once

#include "core/match/text_matcher.h"

text_matcher_factory dfa_matcher_new;
