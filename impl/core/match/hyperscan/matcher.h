// Hyperscan, which is loaded on demand.
#pragma once

#include "core/match/text_matcher.h"

extern const text_matcher hyperscan_text_matcher;
