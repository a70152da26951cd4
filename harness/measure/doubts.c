#include "harness/measure/doubts.h"

#include <string.h>

static bool is_ascii(const char *text) {
    while (*text && (uint8_t)*text < 0x80) {
        text++;
    }
    return !*text;
}

static const char *doubt_about(arena *owner, const trial *subject) {
    const corpus *text = subject->corpus;
    const pattern *wanted = subject->task.pattern;
    if (text->origin && text->has_only_cr) {
        return text_format(owner,
                           "%s is one line, because its lines end in CR alone. `tr '\\r' '\\n'` converts it.",
                           text->name);
    }
    if (!wanted->is_numbered) {
        return NULL;
    }
    const size_t length = strlen(wanted->text);
    if (wanted->file && length &&
        (strchr(" \t", wanted->text[0]) || strchr(" \t", wanted->text[length - 1]))) {
        return text_format(owner, "Pattern %s, '%s', begins or ends with a space, which is part of it.",
                           wanted->id, text_first_line(owner, wanted->text));
    }
    if (text->origin && subject->expected == 0 && !is_ascii(wanted->text)) {
        return text_format(
            owner,
            "Pattern %s selects no line of %s. If that is not UTF-8, convert it with `iconv -t UTF-8 -f "
            "ENCODING`.",
            wanted->id, text->name);
    }
    return NULL;
}

void doubts_note(arena *owner, const schedule *cells, string_list *notes) {
    for (const scheduled_cell *next = cells->cells; next < END_OF(cells->cells, cells->count); next++) {
        const char *doubt =
            next->trial.corpus && next->trial.task.pattern ? doubt_about(owner, &next->trial) : NULL;
        if (doubt && !string_list_has(notes, doubt)) {
            string_list_add(owner, notes, doubt);
        }
    }
}
