// BGZF is gzip in small members, each with a mark in its header. An empty one ends the file.
#pragma once

// A header's extra field: its length, and the start of its content.
#define BGZF_EXTRA "\6\0BC\2\0"
enum { BGZF_EXTRA_SIZE = 6 };

#define BGZF_CUT_REMARK "the BGZF file lacks its end marker, so it is probably cut short"
