// The one error type. A function that can fail takes a cz_error last, and returns false or NULL after
// filling it. Only the programs' main files print one.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

typedef enum {
    ERROR_NONE,
    ERROR_USAGE,       // the options or the pattern are wrong
    ERROR_SYSTEM,      // a system call, a library or a child process failed
    ERROR_DAMAGED,     // the input is cut or corrupt at `offset`
    ERROR_UNSUPPORTED, // the input is sound, but this engine or matcher cannot serve it
} error_kind;

typedef struct {
    error_kind kind;
    const char *file; // borrowed; NULL when no file is to blame
    uint64_t offset;  // in the file as stored; ERROR_DAMAGED only
    char message[1024];
} cz_error;

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

// These three return false, so that a caller can write `return error_set(...)`.
PRINTF_LIKE(3) bool error_set(cz_error *error, error_kind kind, const char *format, ...);
PRINTF_LIKE(3) bool error_damaged(cz_error *error, uint64_t offset, const char *format, ...);
// "WHAT: the text of errno_value", or that text alone when `what` is NULL.
bool error_system(cz_error *error, int errno_value, const char *what);

// Adds to the end of the message.
PRINTF_LIKE(2) void error_append(cz_error *error, const char *format, ...);

// Writes "PROGRAM: FILE: offset N: MESSAGE" or "PROGRAM: FILE: unsupported: MESSAGE" and a line feed.
void error_print(FILE *stream, const char *program, const cz_error *error);
