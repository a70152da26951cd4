// An index of plain strings.
#pragma once

#include "core/match/text_matcher.h"

extern const text_matcher strings_text_matcher;
