#include "harness/paper/outline.h"

#include "harness/support/json.h"

static bool parse_item(workspace *space, json_t *definition, outline_item *self, cz_error *error) {
    json_t *claims = NULL;
    bool ok = json_fields(definition, "item", error, "{s:s s?s s?s s?o s?o s?s !}", "heading", &self->heading,
                          "suite", &self->suite, "remark", &self->remark, "show", &self->exhibits, "claims",
                          &claims, "other_run", &self->other_run) &&
              (!self->other_run || text_is_name(self->other_run) ||
               error_set(error, ERROR_USAGE, "'%s' is no directory's name", self->other_run)) &&
              (!self->suite || text_is_name(self->suite) ||
               error_set(error, ERROR_USAGE, "'%s' is no suite's name", self->suite));
    for (size_t index = 0; ok && index < json_array_size(claims); index++) {
        ok = claim_parse(space, json_array_get(claims, index), self->suite,
                         APPEND(&space->memory, self->claims, self->claim_count), error);
    }
    return ok;
}

static bool parse_part(workspace *space, json_t *definition, outline_part *self, cz_error *error) {
    json_t *items = NULL;
    bool ok = json_fields(definition, "part", error, "{s:s s:s s:s s:o !}", "name", &self->name, "title",
                          &self->title, "source", &self->source, "items", &items);
    for (size_t index = 0; ok && index < json_array_size(items); index++) {
        ok = parse_item(space, json_array_get(items, index),
                        APPEND(&space->memory, self->items, self->item_count), error);
    }
    return ok;
}

bool outline_load(workspace *space, outline *self, cz_error *error) {
    arena *memory = &space->memory;
    const char *own_path = text_format(memory, "%s/paper/outline.json", space->data);
    const json_t *root = workspace_load(space, own_path, error), *parts = json_object_get(root, "parts");
    *self = (outline){0};
    for (size_t index = 0; index < json_array_size(parts); index++) {
        json_t *part = json_array_get(parts, index);
        const char *path = own_path;
        if (json_is_string(part)) {
            path = text_format(memory, "%s/paper/%s", space->data, json_string_value(part));
            part = workspace_load(space, path, error);
        }
        if (!part || !(parse_part(space, part, APPEND(memory, self->parts, self->part_count), error) ||
                       error_blame(error, path))) {
            return false;
        }
    }
    return root != NULL;
}
