#include "harness/plan/respell.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *next;
    FILE *out;
    respelling how;
} speller;

static void copy(speller *self, size_t length) {
    fwrite(self->next, 1, length, self->out);
    self->next += length;
}

// Writes `ours` if the pattern goes on with `theirs`.
static bool replace(speller *self, const char *theirs, const char *ours) {
    const char *rest = text_after(self->next, theirs);
    if (rest) {
        fputs(ours, self->out);
        self->next = rest;
    }
    return rest != NULL;
}

static const char *line_end(const speller *self) {
    return self->how.crlf ? "(?:\\r?$)" : "$";
}

// An escape that means the same inside brackets and outside.
static void spell_escape(speller *self) {
    const char letter = self->next[1];
    if (!letter || strchr("\\.+*?()|[]{}^$#&-~", letter)) {
        copy(self, letter ? 2 : 1);
    } else if (strchr("pPxuUNbgk", letter) && self->next[2] == '{' && strchr(self->next, '}')) {
        copy(self, strcspn(self->next, "}") + 1);
    } else if (strchr("wWdDsSbBpPxuUtrfvanNgk123456789", letter)) {
        copy(self, 2);
    } else if (!replace(self, "\\e", "\\x1B")) {
        // czgrep ignores any other backslash, and ripgrep refuses it.
        self->next++;
        if (isalnum((uint8_t)letter) || (uint8_t)letter > 0x7F) {
            copy(self, 1);
        } else {
            fprintf(self->out, "\\x%02X", (uint8_t)*self->next++);
        }
    }
}

// ripgrep's named classes are ASCII, and czgrep's are those of UTS #18.
static bool spell_named_class(speller *self) {
    static const char *const classes[][2] = {{"alpha", "\\p{Alphabetic}"},
                                             {"alnum", "\\p{Alphabetic}\\d"},
                                             {"lower", "\\p{Lowercase}"},
                                             {"upper", "\\p{Uppercase}"},
                                             {"space", "\\s"},
                                             {"word", "\\w"},
                                             {"blank", "\\t\\p{Zs}"},
                                             {"cntrl", "\\p{Cc}"},
                                             {"graph", "[^\\s\\p{Cc}\\P{Assigned}]"},
                                             {"print", "[^\\p{Cc}\\p{Zl}\\p{Zp}\\P{Assigned}]"},
                                             {"punct", "\\p{P}[\\p{S}--\\p{Alphabetic}]"}};
    const char *name = text_after(self->next, "[:"), *end = name ? strstr(name, ":]") : NULL;
    if (!end || name + strspn(name, "^abcdefghijklmnopqrstuvwxyz") != end) {
        return false;
    }
    const bool negated = *name == '^';
    for (size_t index = 0; !self->how.bytes && index < COUNT_OF(classes); index++) {
        if (text_after(name + negated, classes[index][0]) == end) {
            fprintf(self->out, "%s%s%s", negated ? "[^" : "", classes[index][1], negated ? "]" : "");
            self->next = end + 2;
            return true;
        }
    }
    copy(self, (size_t)(end + 2 - self->next));
    return true;
}

// [[=a=]] and [[.a.]] are that one character.
static bool spell_single(speller *self) {
    const char *at = self->next;
    if (at[0] != '[' || !at[1] || !strchr("=.", at[1]) || !at[2] || at[3] != at[1] || at[4] != ']') {
        return false;
    }
    fprintf(self->out, "\\x%02X", (uint8_t)at[2]);
    self->next += 5;
    return true;
}

static void open_bracket(speller *self) {
    copy(self, self->next[1] == '^' ? 2 : 1);
    replace(self, "]", "\\]");
}

static void spell_bracket(speller *self) {
    open_bracket(self);
    for (size_t depth = 1; depth && *self->next;) {
        if (spell_named_class(self) || spell_single(self) || replace(self, "~~", "\\~\\~") ||
            replace(self, "\\h", "\\t\\p{Zs}") || replace(self, "\\H", "[^\\t\\p{Zs}]")) {
            continue;
        }
        if ((text_after(self->next, "&&[") || text_after(self->next, "--[")) && self->next[3] != ':') {
            copy(self, 2);
            open_bracket(self);
            depth++;
        } else if (*self->next == '\\' && !(self->next[1] == ']' && !strchr(self->next + 2, ']'))) {
            spell_escape(self);
        } else if (!replace(self, "[", "\\[") && !replace(self, "\\", "\\\\")) {
            depth -= *self->next == ']';
            copy(self, 1);
        }
    }
}

// A brace that starts no count is a literal.
static void spell_brace(speller *self) {
    const char *digits = "0123456789", *end = self->next + 1 + strspn(self->next + 1, digits);
    end += *end == ',' ? 1 + strspn(end + 1, digits) : 0;
    if (*end != '}' || end == self->next + 1) {
        replace(self, "{", "\\{");
    } else if (!replace(self, "{,", "{0,")) {
        copy(self, 1);
    }
}

static bool spell_assertion(speller *self) {
    const char *const always[][2] = {
        {"$", line_end(self)}, {"\\Z", line_end(self)}, {"\\'", line_end(self)}, {"\\z", "$"}, {"\\A", "^"},
        {"\\`", "^"},          {"\\h", "[\\t\\p{Zs}]"}, {"\\H", "[^\\t\\p{Zs}]"}};
    // ripgrep has these itself only from version 14.
    const char *const words[][2] = {{"\\<", "\\b(?=\\w)"},           {"\\>", "\\b(?<=\\w)"},
                                    {"\\b{start}", "\\b(?=\\w)"},    {"\\b{end}", "\\b(?<=\\w)"},
                                    {"\\b{start-half}", "(?<!\\w)"}, {"\\b{end-half}", "(?!\\w)"}};
    bool found = false;
    for (size_t index = 0; !found && index < COUNT_OF(always); index++) {
        found = replace(self, always[index][0], always[index][1]);
    }
    for (size_t index = 0; !found && index < COUNT_OF(words); index++) {
        found = replace(self, words[index][0], words[index][self->how.looks_around]);
    }
    return found;
}

static void spell_group(speller *self, size_t *depth) {
    const char *name = text_after(self->next, "(?<");
    if (text_after(self->next, "(?#") && strchr(self->next, ')')) {
        self->next = strchr(self->next, ')') + 1;
        return;
    }
    ++*depth;
    if (!name || *name == '=' || *name == '!' || !replace(self, "(?<", "(?P<")) {
        copy(self, 1);
    }
}

const char *respell_for_ripgrep(arena *owner, const char *pattern, respelling how) {
    char *text = NULL;
    size_t length = 0, depth = 0;
    speller self = {pattern, open_memstream(&text, &length), how};
    if (!self.out) {
        return pattern;
    }
    // A quantifier with nothing before it repeats the empty string.
    self.next += strspn(pattern, "*+?");
    while (*self.next) {
        if (spell_assertion(&self) || (!depth && replace(&self, ")", "\\)"))) {
            continue;
        }
        switch (*self.next) {
        case '\\':
            spell_escape(&self);
            break;
        case '[':
            spell_bracket(&self);
            break;
        case '{':
            spell_brace(&self);
            break;
        case '(':
            spell_group(&self, &depth);
            break;
        default:
            depth -= *self.next == ')';
            copy(&self, 1);
        }
    }
    const char *spelled = fclose(self.out) == 0 ? text_format(owner, "%s", text) : pattern;
    free(text);
    return spelled;
}
