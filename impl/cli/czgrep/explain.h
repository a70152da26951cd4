// What --explain says of each file.
#pragma once

#include "search/grep.h"

// For a file that has found a route.
void explain_file(const file_report *file);
