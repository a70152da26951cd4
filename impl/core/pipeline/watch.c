#include "core/pipeline/watch.h"

#include "core/base/bits.h"
#include "core/format/containers.h"
#include "core/format/format.h"

// ASCII costs next to nothing to pass over. Of other text, the first megabytes are checked, and then a sample
// of each piece.
enum { CHECKED_IN_FULL = 2 << 20, CHECKED_OF_A_PIECE = 4 << 10 };
enum { LONGEST_FIRST_LINE = 64 << 10 };

void watch_piece(text_watch *self, const uint8_t *text, size_t length) {
    if (self->checks_utf8 && !self->found_foreign) {
        const size_t allowed = self->checked < CHECKED_IN_FULL ? CHECKED_IN_FULL : CHECKED_OF_A_PIECE;
        size_t left = allowed;
        if (has_foreign_bytes(text, length, &left)) {
            self->found_foreign = true;
        }
        self->checked += allowed - left;
    }
}

void watch_start(text_doubts *doubts, const uint8_t *text, size_t length) {
    doubts->container = container_remark(text, length);
    doubts->look = look_at_start(text, length);
    // An editor may have added one LF at the end.
    const size_t seen = min_size(length - min_size(length, 2), LONGEST_FIRST_LINE);
    doubts->ends_lines_in_cr = !memchr(text, '\n', seen) && memchr(text, '\r', seen) && text[seen] != '\n' &&
                               looks_like_text(text, min_size(seen, INPUT_PEEK_SIZE));
}

static void want(text_watch *self, uint64_t place, bool content) {
    const size_t passed = min_size(place - self->wanted_at, self->gathered);
    memmove(self->window, self->window + passed, self->gathered -= passed);
    self->wanted_at = place;
    self->wants_content = content;
}

// Reads what is gathered, and says what is wanted next.
static void follow_archive(text_watch *self) {
    text_doubts *doubts = self->doubts;
    member_header *header = &self->header;
    if (doubts->archive == ARCHIVE_NONE) {
        doubts->archive = bare_archive_of(self->window, self->gathered);
        self->is_over = doubts->archive == ARCHIVE_NONE;
        want(self, first_header(doubts->archive), false);
    } else if (self->wants_content) {
        const size_t length = min_size(header->size, self->gathered);
        doubts->container = doubts->container ? doubts->container : container_remark(self->window, length);
        self->is_over = doubts->hides_compressed =
            length && starts_compressed(self->window, length, header->name);
        // A tar archive in another has its headers in the same steps, so they are followed too.
        const bool is_nested =
            doubts->archive == ARCHIVE_TAR && bare_archive_of(self->window, length) == ARCHIVE_TAR;
        want(self, is_nested ? self->wanted_at : self->header_at + header->next, false);
    } else if (read_member_header(doubts->archive, self->window, self->gathered, header)) {
        self->header_at = self->wanted_at;
        want(self, self->header_at + header->content, true);
    } else {
        // Zeros end a tar archive, and another may follow.
        self->is_over = doubts->archive != ARCHIVE_TAR || self->gathered < ARCHIVE_OPENING;
        want(self, self->wanted_at + ARCHIVE_OPENING, false);
    }
}

static void gather(text_watch *self, const uint8_t *text, size_t length) {
    for (uint64_t at; !self->is_over && (at = self->wanted_at + self->gathered - self->offset) < length;) {
        const size_t count = min_size(length - at, ARCHIVE_OPENING - self->gathered);
        memcpy(self->window + self->gathered, text + at, count);
        self->gathered += count;
        while (!self->is_over && self->gathered == ARCHIVE_OPENING) {
            follow_archive(self);
        }
    }
}

void watch_chunk(text_watch *self, const uint8_t *text, size_t length, bool has_line_end) {
    // No piece has both sides of a chunk's edge.
    watch_piece(self, (const uint8_t[]){self->last_byte, text[0]}, self->offset ? 2 : 0);
    self->last_byte = text[length - 1];
    self->has_line_end |= has_line_end;
    if (self->null_data) {
        self->doubts->lacks_nul =
            !self->has_line_end && (self->doubts->lacks_nul || memchr(text, '\0', length));
    } else {
        if (self->offset == 0) {
            watch_start(self->doubts, text, length);
        }
        gather(self, text, length);
    }
    self->offset += length;
}

void watch_end(text_watch *self) {
    self->doubts->is_not_utf8 = self->found_foreign;
    while (!self->is_over && self->gathered) {
        follow_archive(self);
    }
}
