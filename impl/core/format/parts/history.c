#include "core/format/parts/history.h"

#include <stdlib.h>

#include "core/base/bits.h"
#include "core/base/memory.h"

// After the window that was copied into it, a page takes so many windows of text, within these bounds.
enum { WINDOWS_A_PAGE = 3, LEAST_PAGE_TEXT = 384 << 10, MOST_PAGE_TEXT = 32 << 20 };

struct history_page {
    buffer text;
    size_t holders;
};

void history_give_back(text_history *self, history_page *page) {
    if (!page || --page->holders) {
        return;
    }
    if (self && !self->spare) {
        self->spare = page;
    } else {
        buffer_free(&page->text);
        free(page);
    }
}

uint8_t *history_reserve(text_history *self, size_t window, size_t room, cz_error *error) {
    const size_t full = window + min_size(max_size(WINDOWS_A_PAGE * window, LEAST_PAGE_TEXT), MOST_PAGE_TEXT);
    history_page *old = self->page;
    if (old && old->text.length <= full) {
        return old->text.bytes + old->text.length;
    }
    const uint8_t *kept = old ? old->text.bytes + old->text.length - window : NULL;
    // Nobody else reads a page that only the history holds.
    if (!old || old->holders > 1) {
        self->spare = self->spare ? self->spare : memory_new(1, sizeof *self->spare);
        if (!buffer_reserve(&self->spare->text, full + room, error)) {
            return NULL;
        }
        self->page = self->spare;
        self->page->holders = 1;
        self->spare = NULL;
        history_give_back(self, old);
    }
    buffer *text = &self->page->text;
    text->length = kept ? window : 0;
    if (kept) {
        memmove(text->bytes, kept, window);
    }
    return text->bytes + text->length;
}

history_page *history_commit(text_history *self, size_t length) {
    self->page->text.length += length;
    self->page->holders++;
    return self->page;
}

void history_free(text_history *self) {
    history_give_back(NULL, self->page);
    if (self->spare) {
        self->spare->holders = 1;
        history_give_back(NULL, self->spare);
    }
    *self = (text_history){0};
}
