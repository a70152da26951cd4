// A search by an index from czindex that has been changed. Input: two bytes of flags, of which the second
// also names the piece, and then changes of three bytes each: a place, and what to XOR there.
#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>
#include <xxhash.h>

#include "core/base/bits.h"
#include "core/index/side/layout.h"
#include "search/indexing/indexing.h"
#include "tests/fuzz/fuzz.h"

enum { FILES = 2, PIECES = FILES + 2 };
// A choice that makes an execution slow needs several flags, all of them set.
enum {
    RESEALS = 1,
    INVERTS = 2,
    HAS_TWO_THREADS = 0xC,
    SEARCHES_ZSTD = 0x70,
    CHECKS = 0x1C00,
    HAS_SCRIPT = 0xE000
};

static bool has(uint32_t flags, uint32_t choice) {
    return (flags & choice) == choice;
}

// It is indexed once, and each piece is put back after use.
static struct {
    char directory[40], files[FILES][64], pieces[PIECES][400];
    buffer contents[PIECES];
    uint64_t answers[2][2][FILES]; // by HAS_SCRIPT and INVERTS
} tree;

static void store(const char *path, const uint8_t *bytes, size_t length) {
    const int descriptor = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    REQUIRE(write(descriptor, bytes, length) == (ssize_t)length);
    close(descriptor);
}

static void hear_file(void *context, const indexed_file *file) {
    (void)context, (void)file;
}

static void hear_failure(void *context, const cz_error *error) {
    (void)context;
    REQUIRE(!error);
}

static void hear_progress(void *context, const char *path, uint64_t text) {
    (void)context, (void)path, (void)text;
}

static void run_czindex(index_action action) {
    REQUIRE(index_paths((const char *[]){tree.directory}, 1, &(index_options){action, NULL, 16 << 10, 1},
                        &(index_listener){NULL, hear_file, hear_failure, hear_progress}, &(index_totals){0},
                        &(cz_error){0}));
}

static void remove_tree(void) {
    run_czindex(INDEX_REMOVE);
    for (size_t index = 0; index < FILES; index++) {
        unlink(tree.files[index]);
    }
    rmdir(tree.directory);
}

static uint64_t count_in(size_t file, uint32_t flags, bool no_index, bool *is_indexed) {
    const search_options options = {.invert = flags & INVERTS,
                                    .threads = has(flags, HAS_TWO_THREADS) ? 2 : 1,
                                    .reading.no_index = no_index};
    search_result result;
    cz_error error;
    search *job =
        search_new(&(regex_source){"needle|été", has(flags, HAS_SCRIPT) ? 12 : 6}, 1, &options, &error);
    const bool done = search_file(job, tree.files[file], NULL, &result, &error);
    search_free(job);
    *is_indexed = result.is_indexed;
    return done ? result.selected : UINT64_MAX;
}

static buffer text_of(uint32_t lines) {
    buffer text = {0};
    for (uint32_t line = 0; line < lines; line++) {
        const char *words = line == lines / 20 * 6   ? "a needle\n"
                            : line == lines / 20 * 7 ? "été\n"
                            : line % 3               ? "hay and\n"
                                                     : "more straw\n";
        append_bytes(&text, words, strlen(words));
    }
    return text;
}

static void make_tree(void) {
    static const char *const writers[FILES][4] = {{"cat", NULL}, {"zstd", "-q", "--zstd=wlog=13", NULL}};
    REQUIRE(mkdtemp(strcpy(tree.directory, P_tmpdir "/czgrep-test-XXXXXX"))); // NOLINT: it fits
    for (size_t index = 0; index < FILES; index++) {
        buffer text = text_of(index ? 100000 : 48000);
        buffer file = filtered_by(writers[index], text.bytes, text.length);
        for (size_t padding = 0; padding < 200 * index; padding++) {
            append_bytes(&file, "\x50\x2A\x4D\x18\0\0\0", 8);
        }
        snprintf(tree.files[index], sizeof tree.files[index], "%s/%zu", tree.directory, index);
        store(tree.files[index], file.bytes, file.length);
        buffer_free(&file);
        buffer_free(&text);
    }
    run_czindex(INDEX_UPDATE);
    atexit(remove_tree);
}

// The catalog, the one segment, and each file's points.
static void read_pieces(void) {
    char folder[64];
    snprintf(folder, sizeof folder, "%s/.czindex", tree.directory);
    DIR *stream = opendir(folder);
    size_t points = 2;
    for (const struct dirent *found; stream && (found = readdir(stream));) {
        const char *name = found->d_name;
        const size_t place = strstr(name, "catalog")   ? 0
                             : strstr(name, "filters") ? 1
                             : strstr(name, "points")  ? points++
                                                       : PIECES;
        input from;
        if (place < PIECES) {
            snprintf(tree.pieces[place], sizeof tree.pieces[place], "%s/%s", folder, name);
            REQUIRE(input_open(&from, tree.pieces[place], &(cz_error){0}) &&
                    input_read_rest(&from, &tree.contents[place], SIZE_MAX, "", &(cz_error){0}));
            input_close(&from);
        }
    }
    REQUIRE(stream && points == PIECES && closedir(stream) == 0);
}

// The target `points` does the same for a point.
static void reseal(buffer *piece, size_t kind) {
    const size_t sealed = kind == 0 ? piece->length - 8
                                    : sizeof(segment_header) + load32(piece->bytes + 4) * sizeof(span_entry);
    if (kind < 2 && sealed + 8 <= piece->length) {
        const uint64_t before = load64(piece->bytes + sealed), after = XXH64(piece->bytes, sealed, 0);
        store64(piece->bytes + sealed, after);
        // Each page's checksum has the table's added to it. A page ends where such a sum is found.
        for (size_t page = sealed + 8, end = page + 1, first = page, number = 0;
             kind == 1 && end + 4 <= piece->length && before != after; end++) {
            const uint32_t rest = load32(piece->bytes + end) - (uint32_t)before;
            const bool goes_on =
                rest - (uint32_t)(first + number) == XXH32(piece->bytes + page, end - page, 0);
            if (goes_on || rest - (uint32_t)page == XXH32(piece->bytes + page, end - page, 0)) {
                store32(piece->bytes + end, rest + (uint32_t)after);
                first = goes_on ? first : page;
                number = goes_on ? number + 1 : 1;
                page = end += 4;
            }
        }
    }
}

static uint64_t *answer_to(size_t file, uint32_t flags) {
    return &tree.answers[has(flags, HAS_SCRIPT)][has(flags, INVERTS)][file];
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    bool is_indexed;
    if (!*tree.directory) {
        make_tree();
        read_pieces();
        for (size_t index = 0; index < 4 * FILES; index++) {
            const uint32_t flags = (index / FILES & 1 ? INVERTS : 0) | (index / FILES & 2 ? HAS_SCRIPT : 0);
            *answer_to(index % FILES, flags) = count_in(index % FILES, flags, true, &is_indexed);
            REQUIRE(count_in(index % FILES, flags, false, &is_indexed) && is_indexed);
        }
    }
    fuzz_input rest = {data, size};
    const uint32_t first = take_byte(&rest), flags = first | (uint32_t)take_byte(&rest) << 8;
    const size_t piece = (flags >> 8) % PIECES;
    const buffer *sound = &tree.contents[piece];
    buffer changed = {0};
    append_bytes(&changed, sound->bytes, sound->length);
    for (size_t changes = 0; rest.length && changes < 16; changes++) {
        const size_t low = take_byte(&rest), place = low | (size_t)take_byte(&rest) << 8;
        changed.bytes[place % changed.length] ^= take_byte(&rest);
    }
    if (flags & RESEALS) {
        reseal(&changed, piece);
    }
    store(tree.pieces[piece], changed.bytes, changed.length);
    for (size_t file = 0; file < FILES; file++) {
        if (!tries_every_route() && file != has(flags, SEARCHES_ZSTD)) {
            continue;
        }
        // An index with right checksums is believed.
        REQUIRE(count_in(file, flags, false, &is_indexed) == *answer_to(file, flags) || flags & RESEALS);
    }
    if (tries_every_route() || has(flags, CHECKS)) {
        run_czindex(INDEX_STATUS);
    }
    store(tree.pieces[piece], sound->bytes, sound->length);
    buffer_free(&changed);
    return 0;
}
