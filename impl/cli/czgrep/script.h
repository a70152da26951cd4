// What czgrep does under the name of zgrep, xzgrep, bzgrep, zstdgrep or their kin. Each of those scripts
// pipes every file through a decompressor into a GNU grep of its own. docs/zgrep.md lists what follows from
// that.
#pragma once

#include "search/grep.h"

typedef enum { SCRIPT_NONE, SCRIPT_GZIP, SCRIPT_XZ, SCRIPT_BZIP2, SCRIPT_ZSTD } script_family;

typedef struct {
    script_family family;
    regex_syntax syntax; // unless an option names one
    bool has_operands;
    // Options that a script weighs otherwise than grep does, where the last one wins.
    struct {
        bool with_names, without_names, matching_files, other_files, label, pattern_file;
    } given;
    // Of the files so far.
    bool any_selected, any_unselected, any_unread, any_unsearched;
} script;

script script_named(const char *program);
// Puts the options in $GREP before the others. If $GREP is another program, this process becomes the real
// script, and the call returns only on failure.
bool script_take_environment(script *self, int *count, char ***arguments, arena *memory, cz_error *error);
// Notes a short option.
void script_see_option(script *self, int option);
// Turns options that were read as czgrep's into the script's.
void script_settle(script *self, grep_options *options, arena *memory);
// Where there can be no selected line, GNU grep prints no count either. `patterns` each end in LF.
void script_see_patterns(const script *self, const buffer *patterns, grep_options *options);
// After a search could not begin. PCRE2 has forms that the parser refuses, so such a pattern goes to the real
// script. The call returns if the cause was another, or there is no such script.
void script_pass_on_pattern(const script *self, const buffer *patterns, const grep_options *options,
                            char **arguments);

// With grep_options.grep_per_file, the exit status comes from these.
void script_note_file(script *self, const file_report *file);
int script_status(const script *self, const grep_options *options);
// Of a search that could not begin.
int script_failure_status(const script *self);
