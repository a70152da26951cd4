// For a list: an index of plain strings, which are its alternatives or lead to them.
#pragma once

#include "core/match/text_matcher.h"

extern const text_matcher strings_text_matcher;
