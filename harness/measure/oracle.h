// The right answers, from a tool that shares no code with czgrep.
#pragma once

#include "harness/measure/trial.h"

// The lines of the corpus that the pattern selects. Answers are cached under the corpus's checksum, the
// pattern, and the oracle's command line and `version`.
// Where another version of Unicode would change the answer, it is that of czgrep's version, and a note says
// so. A pattern that the oracle cannot count is ERROR_UNSUPPORTED, with a message that can stand as a note.
bool oracle_count(const bench *setting, const char *version, const trial *subject, uint64_t *count,
                  string_list *notes, cz_error *error);
