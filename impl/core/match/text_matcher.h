// A kind of matcher that reads the text itself: one row of the table in matchers.c.
#pragma once

#include "core/base/cpu.h"
#include "core/match/matcher.h"
#include "core/regex/tree.h"

// `pattern` must outlive the matcher. One that the matcher cannot serve is ERROR_UNSUPPORTED.
typedef line_matcher *text_matcher_factory(const regex *pattern, bool invert, cpu_isa isa, cz_error *error);

typedef struct {
    const char *name;
    text_matcher_factory *create;
    // Whether it should be tried before the exact matcher, when none is named. May be NULL.
    bool (*suits)(const regex *pattern);
} text_matcher;
