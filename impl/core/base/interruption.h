// What a program does when it is told to stop. A signal handler has no context, so this is the one place with
// state of its own.
#pragma once

// From now on SIGINT, SIGTERM and SIGHUP, unless they are ignored, remove the unfinished files, write
// `message` to standard error, and then take effect. A file size limit becomes a failed write. `message` must
// last.
void interruption_prepare(const char *message);

// `path` must last until it is withdrawn. A few files may be unfinished at once; further ones would stay
// behind.
void interruption_add_file(const char *path);
void interruption_withdraw_file(const char *path);
