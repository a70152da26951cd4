#include "output/colors.h"

#include <stdio.h>
#include <string.h>

#include "core/base/memory.h"

static const char parameter_bytes[] = "0123456789;";

static void set_color(color_scheme *scheme, const char *name, const char *value, size_t length) {
    const struct {
        const char *name;
        color *value;
    } places[] = {{"mt", &scheme->selected_match}, {"mt", &scheme->context_match},
                  {"ms", &scheme->selected_match}, {"mc", &scheme->context_match},
                  {"sl", &scheme->selected_line},  {"cx", &scheme->context_line},
                  {"fn", &scheme->name},           {"ln", &scheme->number},
                  {"bn", &scheme->offset},         {"se", &scheme->separator}};
    for (size_t index = 0; index < COUNT_OF(places) && length < COLOR_SIZE; index++) {
        if (strncmp(name, places[index].name, 2) == 0) {
            snprintf(places[index].value->text, COLOR_SIZE, "%.*s", (int)length, value);
        }
    }
}

// Turns parameters into their escape sequence.
static void enclose(color *self, bool erases) {
    const color parameters = *self;
    self->length = (size_t)snprintf(self->text, sizeof self->text, "\033[%.*sm%s", COLOR_SIZE - 1,
                                    parameters.text, erases ? "\033[K" : "");
}

color_scheme colors_new(const char *match_color, const char *colors) {
    color_scheme scheme = {.selected_match.text = "01;31",
                           .context_match.text = "01;31",
                           .name.text = "35",
                           .number.text = "32",
                           .offset.text = "32",
                           .separator.text = "36"};
    bool erases = true;
    if (match_color && *match_color && !match_color[strspn(match_color, parameter_bytes)]) {
        set_color(&scheme, "mt", match_color, strlen(match_color));
    }
    for (const char *part = colors; part && *part;) {
        const size_t name = strcspn(part, "=:"), has_value = part[name] == '=';
        const size_t value = has_value ? strspn(part + name + 1, parameter_bytes) : 0;
        const char *end = part + name + has_value + value;
        if (*end && *end != ':') {
            break;
        }
        if (name == 2 && has_value) {
            set_color(&scheme, part, part + 3, value);
        }
        scheme.reversed |= name == 2 && strncmp(part, "rv", 2) == 0;
        erases &= name != 2 || strncmp(part, "ne", 2) != 0;
        part = end + (*end == ':');
    }
    color *const all[] = {&scheme.selected_match, &scheme.context_match, &scheme.selected_line,
                          &scheme.context_line,   &scheme.name,          &scheme.number,
                          &scheme.offset,         &scheme.separator};
    for (size_t index = 0; index < COUNT_OF(all); index++) {
        if (all[index]->text[0]) {
            enclose(all[index], erases);
        }
    }
    enclose(&scheme.end, erases);
    return scheme;
}
