#include "harness/support/corpus_name.h"

#include <string.h>

const char *corpus_stem(arena *owner, const char *name) {
    const char *colon = strrchr(name, ':');
    uint64_t bytes;
    return colon && text_to_size(colon + 1, &bytes) ? text_format(owner, "%.*s", (int)(colon - name), name)
                                                    : name;
}

bool corpus_is_named(const char *name, const string_list *names) {
    bool found = false;
    for (size_t index = 0; index < names->count; index++) {
        const char *size = text_after(name, names->items[index]);
        found = found || (size && (!*size || *size == ':'));
    }
    return found;
}
