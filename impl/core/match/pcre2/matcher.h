// PCRE2, one line at a time.
#pragma once

#include "core/match/text_matcher.h"

extern const text_matcher pcre2_text_matcher;
