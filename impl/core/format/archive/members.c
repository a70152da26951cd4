#include "core/format/archive/members.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/format/archive/printable.h"
#include "core/format/archive/reader.h"

// A file: the one that was given, or a member of the level before.
typedef struct {
    format_stack stack;
    archive_reader *reader; // if its text is an archive
    uint32_t depth;         // of its members
    size_t name_length;
} level;

struct member_walk {
    input *from; // until it is opened
    member_choice itself;
    const member_filter *filter;
    source_options options;
    level levels[MOST_LAYERS + 1];
    size_t count;
    uint64_t expanded;
    cz_error told;
    char *name;
    size_t name_capacity;
};

member_walk *member_walk_new(input *from, member_choice itself, const member_filter *filter,
                             const source_options *options) {
    member_walk *self = memory_new(1, sizeof *self);
    *self = (member_walk){.from = from,
                          .itself = itself,
                          .filter = filter,
                          .options = *options,
                          .name = memory_new(1, 1),
                          .name_capacity = 1};
    return self;
}

static void leave(member_walk *self) {
    level *top = &self->levels[--self->count];
    if (top->reader) {
        archive_reader_free(top->reader);
    }
    stack_close(&top->stack, NULL);
}

void member_walk_free(member_walk *self) {
    while (self->count) {
        leave(self);
    }
    free(self->name);
    free(self);
}

// Opens `from` as a new level, which has a reader if it is an archive.
static bool enter(member_walk *self, input *from, cz_error *error) {
    source_options options = self->options;
    options.depth = self->count ? self->levels[self->count - 1].depth : options.depth;
    level *fresh = &self->levels[self->count];
    *fresh = (level){.name_length = strlen(self->name)};
    if (!stack_open_compression(&fresh->stack, from, &options, error)) {
        return false;
    }
    self->count++;
    fresh->depth = options.depth + (uint32_t)fresh->stack.count + 1;
    archive_kind kind = fresh->stack.inner == FORMAT_ZIP ? ARCHIVE_ZIP : ARCHIVE_7Z;
    if (fresh->stack.inner == FORMAT_PLAIN) {
        opening start;
        cz_error met_again;
        kind = peek_opening(fresh->stack.text, &start, &met_again) ? bare_archive_of(start.bytes, start.count)
                                                                   : ARCHIVE_NONE;
    }
    return kind == ARCHIVE_NONE ||
           (check_depth(fresh->depth - 1, error) &&
            (fresh->reader = archive_reader_new(fresh->stack.text, kind, &self->expanded, error)));
}

static void add_to_name(member_walk *self, const char *path) {
    char *printable = printable_copy(path);
    const size_t used = strlen(self->name), added = strlen(printable) + 3;
    self->name = memory_grow(self->name, &self->name_capacity, used + added, 1);
    snprintf(self->name + used, added, "{%s}", printable);
    free(printable);
}

// A failure that loses an archive is met in a member, and again by each archive around it.
static bool is_told(const member_walk *self, const cz_error *error) {
    return self->told.kind == error->kind &&
           strncmp(self->told.message, error->message, strlen(error->message)) == 0;
}

void member_walk_note_failure(member_walk *self, const cz_error *error) {
    self->told = *error;
}

// Finds the next file that is not skipped, in the innermost archive that has one.
static task_status next_file(member_walk *self, input **file, member_choice *choice, cz_error *error) {
    while (self->count) {
        const level *top = &self->levels[self->count - 1];
        self->name[top->name_length] = '\0';
        const task_status status = top->reader ? archive_reader_next(top->reader, file, error) : TASK_NONE;
        if (status != TASK_OK) {
            leave(self);
            if (status == TASK_FAILED && !is_told(self, error)) {
                return status;
            }
        } else if ((*choice = self->filter ? self->filter->choose(self->filter->context, (*file)->path)
                                           : MEMBER_WANTED) != MEMBER_SKIPPED) {
            add_to_name(self, (*file)->path);
            return TASK_OK;
        }
    }
    return TASK_NONE;
}

task_status member_walk_next(member_walk *self, member_text *next, cz_error *error) {
    for (;;) {
        input *file = self->from;
        member_choice choice = self->itself;
        const task_status status = file ? TASK_OK : next_file(self, &file, &choice, error);
        self->from = NULL;
        *next = (member_text){.name = self->name};
        if (status != TASK_OK) {
            return status;
        }
        const size_t count = self->count;
        if (!enter(self, file, error)) {
            // A file that is not wanted may be unreadable, unless it is an archive.
            if (choice == MEMBER_WANTED || self->count > count) {
                return TASK_FAILED;
            }
        } else if (!self->levels[count].reader && choice == MEMBER_WANTED) {
            next->text = self->levels[count].stack.text;
            return TASK_OK;
        }
    }
}
