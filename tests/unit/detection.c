// Text is never taken for a format, whatever it starts with.
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/base/memory.h"
#include "core/pipeline/watch.h"
#include "tests/support/foreign_containers.h"

static buffer random_prose(random_source *source, const void *start, size_t length) {
    static const char *const words[] = {"a",    "the",      " ", " ", "\n",   "80",       "x^",          "\t",
                                        "\r\n", "aaaaaaaa", "0", "]", "\x01", "\xC3\xA9", "\xE6\x97\xA5"};
    const uint32_t kinds = random_between(source, 1, COUNT_OF(words));
    buffer text = {0};
    append_bytes(&text, start, length);
    for (uint32_t left = random_below(source, RANDOM_ITEM(source, ((uint32_t[]){4, 40, 3000}))); left;
         left--) {
        const char *word = words[random_below(source, kinds)];
        append_bytes(&text, word, strlen(word));
    }
    return text;
}

static void require_plain(random_source *source, const void *start, size_t length, bool may_be_named) {
    buffer text = random_prose(source, start, length);
    const char *name =
        RANDOM_ITEM(source, ((const char *[]){"a.gz", "a.lz4", "a.lzma", "a.zz", "a.zip", "a.rar", "a.br"}));
    // A few bytes may truly be a brotli stream.
    if (starts_compressed(text.bytes, text.length, may_be_named && text.length > 8 ? name : NULL)) {
        fail_msg("%zu bytes named %s that start with %.20s", text.length, name, (const char *)text.bytes);
    }
    buffer_free(&text);
}

static void a_weak_magic_does_not_claim_text(void **state) {
    (void)state;
    random_source source = random_start();
    for (uint32_t header = 0; header < 1 << 15; header += 31) {
        const uint8_t start[] = {header >> 8, header & 0xFF};
        for (uint32_t round = 0; (start[0] & 15) == 8 && start[1] && start[1] < 0x80 && round < 100;
             round++) {
            require_plain(&source, start, sizeof start, round % 2);
        }
    }
    static const char *const starts[] = {"]",         "LZIP ",     "LZIP!",  "LZ4Block ", "LZ4Block%",
                                         "Salted__",  "BZ3v1",     "hsqs",   "bvx2",      "PK",
                                         "a -lh5- b", "!<arch>\n", "070701", "VimCrypt~", "mozLz40",
                                         "7z",        "\x01\x01",  "\x07",   ""};
    for (uint32_t round = 0; round < 4000; round++) {
        const char *start = RANDOM_ITEM(&source, starts);
        require_plain(&source, start, strlen(start), round % 2);
    }
}

static void wide_text_is_not_claimed(void **state) {
    (void)state;
    random_source source = random_start();
    for (uint32_t round = 0; round < 4000; round++) {
        buffer text =
                   random_prose(&source, RANDOM_ITEM(&source, ((const char *[]){"] ", "]@", "x^", "ab"})), 2),
               wide = {0};
        cz_error error;
        converter widener = {
            .state = iconv_open(
                RANDOM_ITEM(&source, ((const char *[]){"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})),
                "UTF-8")};
        assert_true(converter_append(&widener, text.bytes, text.length, true, &wide, &error));
        assert_false(starts_compressed(wide.bytes, wide.length, NULL));
        converter_close(&widener);
        buffer_free(&text);
        buffer_free(&wide);
    }
}

static void one_foreign_byte_is_seen_anywhere(void **state) {
    (void)state;
    random_source source = random_start();
    for (uint32_t round = 0; round < 4000; round++) {
        buffer text = random_prose(&source, "", 0);
        assert_false(has_foreign_bytes(text.bytes, text.length, &(size_t){SIZE_MAX}));
        append_bytes(&text, round % 2 ? "Z\xFCrich" : "it\x92s  ", 6);
        buffer rest = random_prose(&source, text.bytes, text.length);
        assert_true(has_foreign_bytes(rest.bytes, rest.length, &(size_t){SIZE_MAX}));
        buffer_free(&text);
        buffer_free(&rest);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_weak_magic_does_not_claim_text),
                                       cmocka_unit_test(wide_text_is_not_claimed),
                                       cmocka_unit_test(one_foreign_byte_is_seen_anywhere)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
