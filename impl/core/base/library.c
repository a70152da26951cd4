#include "core/base/library.h"

#include <dlfcn.h>
#include <string.h>

bool library_load(const char *soname, const char *package, const char *const *names, void *functions,
                  cz_error *error) {
    void *library = dlopen(soname, RTLD_LAZY | RTLD_LOCAL);
    // A passing lack of memory can look like a missing file.
    void *function = library = library ? library : dlopen(soname, RTLD_LAZY | RTLD_LOCAL);
    for (size_t index = 0; function && names[index]; index++) {
        function = dlsym(library, names[index]);
        memcpy((uint8_t *)functions + index * sizeof function, &function, sizeof function);
    }
    return function || error_set(error, ERROR_UNSUPPORTED, "%s (Debian package %s)", dlerror(), package);
}
