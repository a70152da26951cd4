// The files to search: the operands, and with -r what lies under them, in the order that GNU grep takes them.
#pragma once

#include <dirent.h>
#include <sys/types.h>

#include "core/format/archive/text_walk.h"

typedef struct {
    const char *glob;
    enum { GLOB_INCLUDE, GLOB_EXCLUDE, GLOB_EXCLUDE_DIRECTORY } kind;
} name_filter;

typedef struct {
    const char *const *operands; // none is standard input, or with -r the working directory
    size_t operand_count;
    const char *const *shown_names; // if not NULL, what each operand is called in the output
    enum { DIRECTORIES_READ, DIRECTORIES_SKIP, DIRECTORIES_RECURSE } directories;
    enum { DEVICES_NAMED, DEVICES_READ, DEVICES_SKIP } devices;
    bool follows_links;  // within directories too
    bool opens_archives; // so a file that no filter includes may still have members that one does
    const name_filter *filters;
    size_t filter_count;
} walk_options;

typedef struct {
    char *path;             // the caller frees it; NULL is standard input
    const char *shown_name; // NULL if that is the path
    bool is_found;          // within a directory
    int cause; // an errno value, if it cannot be searched; ELOOP with `is_loop` is only a warning
    bool is_loop;
    member_choice choice;
    const char *member; // "{PATH}" if the operand names one inside the file; otherwise NULL
} walk_entry;

// Start from {.options = ...}.
typedef struct {
    const walk_options *options;
    size_t next_operand;
    struct open_directory {
        DIR *stream;
        char *path;
        dev_t device;
        ino_t inode;
    } * stack;
    size_t depth, capacity;
} tree_walk;

// Returns false at the end.
bool walk_next(tree_walk *self, walk_entry *entry);
// Whether walk_next is sure to return false.
bool walk_is_over(const tree_walk *self);
void walk_release(tree_walk *self);
// Applies the filters to a path in an archive, as they would apply if it were unpacked. A glob with a slash
// is tried on the whole path.
member_choice walk_choose_member(const walk_options *options, const char *path);
