// Loads a shared library when it is first needed. Linking the large ones would double every start-up.
#pragma once

#include "core/base/error.h"

// Fills `functions`, a struct of function pointers, with the symbols of `names`, which ends in NULL. The
// library stays loaded. A library that is missing is ERROR_UNSUPPORTED, and the message names `package`.
bool library_load(const char *soname, const char *package, const char *const *names, void *functions,
                  cz_error *error);

// For a list macro that declares the struct and the names together.
#define LIBRARY_POINTER(name) __typeof__(name) *(name);
#define LIBRARY_NAME(name) #name,
