#include "core/format/archive/libarchive.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "core/format/archive/printable.h"

void open_archive_fail(open_archive *self, bool is_fatal) {
    self->is_lost |= is_fatal || self->supply.has_failed;
    if (self->supply.has_failed) {
        return;
    }
    const char *said = self->api.archive_error_string(self->archive), *name = archive_name(self->kind);
    char *cause = printable_copy(said ? said : "it is cut short or invalid");
    if (self->api.archive_errno(self->archive) == ENOMEM) {
        error_system(&self->failure, ENOMEM, name);
    } else if (strcasestr(cause, "encrypt")) {
        error_set(&self->failure, ERROR_UNSUPPORTED, "the %s archive is encrypted", name);
    } else if (strcasestr(cause, "support") || strcasestr(cause, "codec")) {
        error_set(&self->failure, ERROR_UNSUPPORTED, "libarchive cannot read this %s archive: %s", name,
                  cause);
    } else {
        error_damaged(&self->failure, open_archive_offset(self), "the %s archive is damaged: %s", name,
                      cause);
    }
    free(cause);
}

static int start(open_archive *self) {
    struct archive *archive = self->archive;
    const archive_kind kind = self->kind;
    (kind == ARCHIVE_TAR    ? self->api.archive_read_support_format_tar
     : kind == ARCHIVE_CPIO ? self->api.archive_read_support_format_cpio
     : kind == ARCHIVE_AR   ? self->api.archive_read_support_format_ar
     : kind == ARCHIVE_ZIP  ? self->api.archive_read_support_format_zip
                            : self->api.archive_read_support_format_7zip)(archive);
    if (kind == ARCHIVE_TAR) {
        self->api.archive_read_set_options(archive, "read_concatenated_archives");
    }
    self->api.archive_read_set_callback_data(archive, &self->supply);
    self->api.archive_read_set_read_callback(archive, supply_read);
    if (self->supply.from->regular) {
        self->api.archive_read_set_skip_callback(archive, supply_skip);
    }
    if (kind >= ARCHIVE_ZIP && supply_can_seek(&self->supply)) {
        self->api.archive_read_set_seek_callback(archive, supply_seek);
    }
    return self->api.archive_read_open1(archive);
}

bool open_archive_begin(open_archive *self, input *from, archive_kind kind, cz_error *error) {
    static const char *const names[] = {ARCHIVE_FUNCTIONS(LIBRARY_NAME) NULL};
    self->kind = kind;
    self->supply.from = from;
    self->supply.failure = &self->failure;
    if (!library_load("libarchive.so.13", "libarchive13", names, &self->api, error) ||
        !supply_open(&self->supply, kind, error)) {
        return false;
    }
    if (!(self->archive = self->api.archive_read_new())) {
        return error_system(error, ENOMEM, "libarchive");
    }
    if (start(self) != ARCHIVE_OK) {
        open_archive_fail(self, true);
        *error = self->failure;
    }
    return !self->is_lost;
}

void open_archive_release(open_archive *self) {
    if (self->archive) {
        self->api.archive_read_free(self->archive);
    }
    supply_release(&self->supply);
}
