#include "harness/support/files.h"

#include <dirent.h>
#include <errno.h>
#include <ftw.h>
#include <openssl/evp.h>
#include <openssl/sha.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "core/base/interruption.h"

bool error_blame(cz_error *error, const char *path) {
    error->file = path;
    return false;
}

bool error_file(cz_error *error, const char *path) {
    error_system(error, errno, NULL);
    return error_blame(error, path);
}

const char *path_tail(arena *owner, const char *path, size_t count) {
    size_t end = strlen(path);
    while (end > 1 && path[end - 1] == '/') {
        end--;
    }
    size_t begin = end;
    while (begin > 0 && (path[begin - 1] != '/' || --count > 0)) {
        begin--;
    }
    return text_first_line(owner, text_format(owner, "%.*s", (int)(end - begin), path + begin));
}

bool file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

bool make_directories(arena *owner, const char *path, cz_error *error) {
    char *prefix = text_format(owner, "%s/", path);
    for (char *slash = strchr(prefix + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(prefix, 0777) != 0 && errno != EEXIST) {
            return error_file(error, prefix);
        }
        *slash = '/';
    }
    return true;
}

char *file_read(arena *owner, const char *path, size_t *length, cz_error *error) {
    FILE *stream = fopen(path, "rbe");
    if (!stream) {
        error_file(error, path);
        return NULL;
    }
    char *bytes = NULL;
    size_t capacity = 0;
    *length = 0;
    do {
        bytes = memory_grow(bytes, &capacity, *length + BUFSIZ, 1);
        *length += fread(bytes + *length, 1, capacity - *length, stream);
    } while (*length == capacity);
    bytes[*length] = '\0';
    const bool ok = !ferror(stream) || error_file(error, path);
    char *text = ok ? arena_copy(owner, bytes, *length + 1, 1) : NULL;
    free(bytes);
    fclose(stream);
    return text;
}

bool draft_open(arena *owner, const char *path, draft *file, cz_error *error) {
    file->path = path;
    // Nodes of a cluster may share a cache, so a process number alone would not be unique.
    uint32_t salt = 0;
    getentropy(&salt, sizeof salt);
    file->temporary = text_format(owner, "%s.%d-%08x.partial", path, getpid(), salt);
    file->stream = fopen(file->temporary, "wbe");
    if (!file->stream) {
        return error_file(error, path);
    }
    interruption_add_file(file->temporary);
    return true;
}

bool draft_close(draft *file, bool keep, cz_error *error) {
    const bool written = !ferror(file->stream);
    const bool closed = fclose(file->stream) == 0;
    const bool kept = keep && ((written && closed && rename(file->temporary, file->path) == 0) ||
                               error_file(error, file->path));
    if (!kept) {
        unlink(file->temporary);
    }
    interruption_withdraw_file(file->temporary);
    return kept;
}

static sha256 in_hex(const uint8_t digest[SHA256_DIGEST_LENGTH]) {
    sha256 result;
    for (size_t index = 0; index < SHA256_DIGEST_LENGTH; index++) {
        snprintf(result.hex + 2 * index, 3, "%02x", digest[index]);
    }
    return result;
}

sha256 sha256_of_bytes(const char *bytes, size_t length) {
    uint8_t digest[SHA256_DIGEST_LENGTH];
    SHA256((const uint8_t *)bytes, length, digest);
    return in_hex(digest);
}

sha256 sha256_of_text(const char *text) {
    return sha256_of_bytes(text, strlen(text));
}

bool sha256_of_file(const char *path, sha256 *digest, uint64_t *bytes, cz_error *error) {
    FILE *stream = fopen(path, "rbe");
    if (!stream) {
        return error_file(error, path);
    }
    EVP_MD_CTX *context = EVP_MD_CTX_new();
    bool hashed = context && EVP_DigestInit_ex(context, EVP_sha256(), NULL);
    uint8_t piece[1 << 16], raw[SHA256_DIGEST_LENGTH] = {0};
    *bytes = 0;
    for (size_t length; hashed && (length = fread(piece, 1, sizeof piece, stream)) > 0; *bytes += length) {
        hashed = EVP_DigestUpdate(context, piece, length);
    }
    const bool ok = (!ferror(stream) || error_file(error, path)) &&
                    ((hashed && EVP_DigestFinal_ex(context, raw, NULL)) ||
                     error_set(error, ERROR_SYSTEM, "libcrypto cannot compute SHA-256"));
    *digest = in_hex(raw);
    EVP_MD_CTX_free(context);
    fclose(stream);
    return ok;
}

const char *directory_for_results(arena *owner, const char *name) {
    const time_t now = time(NULL);
    struct tm parts;
    char stamp[32];
    strftime(stamp, sizeof stamp, "%Y%m%d-%H%M%S", gmtime_r(&now, &parts));
    const char *first = text_format(owner, "results/%s-%s", name, stamp), *path = first;
    for (uint32_t number = 2; file_exists(path); number++) {
        path = text_format(owner, "%s-%u", first, number);
    }
    return path;
}

bool directory_is_unused(const char *path, cz_error *error) {
    DIR *directory = opendir(path);
    if (!directory) {
        return errno == ENOENT || error_file(error, path);
    }
    bool empty = true;
    for (const struct dirent *file; empty && (file = readdir(directory));) {
        empty = text_equal(file->d_name, ".") || text_equal(file->d_name, "..");
    }
    closedir(directory);
    if (!empty) {
        error_set(error, ERROR_USAGE, "exists and is not empty; remove it, or give another --out");
    }
    return empty || error_blame(error, path);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status, (void)type, (void)place;
    return remove(path);
}

void remove_directory(const char *path) {
    enum { OPEN_FOLDERS = 16 };
    nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}
