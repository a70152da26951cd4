#pragma once

// A copy of text from an archive that is safe on a terminal: control characters, those that turn the
// direction of writing, and bytes that are not UTF-8 become \xNN. Release it with free().
char *printable_copy(const char *text);
