// The matcher for lists of strings against memmem.
#include <ctype.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/base/bits.h"
#include "core/base/buffer.h"
#include "core/match/strings/index.h"
#include "tests/support/random.h"

enum { MOST_STRINGS = 300, LONGEST = 40, TEXT = 3000 };

// Bytes that differ only in the bit of case must stay apart unless they are letters.
static void fill(random_source *source, uint8_t *bytes, size_t length, uint32_t letters) {
    for (size_t at = 0; at < length; at++) {
        bytes[at] = (uint8_t) "ab@`\xC3\xE3\0cdefghijklmnopqrstuvw"[random_below(source, letters)];
    }
}

static bool has_any(string_set strings, const uint8_t *line, size_t length) {
    for (size_t index = 0; index < strings.count; index++) {
        if (memmem(line, length, strings.items[index].bytes, strings.items[index].length)) {
            return true;
        }
    }
    return false;
}

// `lower` is the text as the strings should see it. Returns the number of lines that match.
static size_t check_lines(const string_index *index, string_set strings, const uint8_t *text,
                          const uint8_t *lower) {
    size_t matches = 0;
    for (size_t begin = 0, line = 0; line < TEXT;) {
        const uint8_t *newline = memchr(text + line, '\n', TEXT - line);
        const size_t end = newline ? (size_t)(newline - text) : TEXT;
        const size_t found = begin + string_index_find(index, text + begin, TEXT - begin);
        if (has_any(strings, lower + line, end - line)) {
            assert_in_range(found, line, end - 1);
            begin = end + 1;
            matches++;
        } else {
            assert_true(found >= end);
        }
        line = end + 1;
    }
    return matches;
}

static void the_first_line_with_a_string_is_found(void **state) {
    (void)state;
    random_source source = random_start();
    size_t matches = 0, served = 0;
    for (uint32_t round = 0; round < 400; round++) {
        static uint8_t bytes[MOST_STRINGS][LONGEST], text[TEXT + BUFFER_PADDING], lower[TEXT];
        byte_string items[MOST_STRINGS];
        const string_set strings = {items, random_between(&source, 1, round % 2 ? 5 : MOST_STRINGS)};
        const uint32_t letters = random_between(&source, 2, 28), shortest = random_between(&source, 1, 17);
        const uint32_t longest = random_between(&source, shortest, LONGEST);
        for (size_t index = 0; index < strings.count; index++) {
            items[index] = (byte_string){bytes[index], random_between(&source, shortest, longest)};
            fill(&source, bytes[index], items[index].length, letters);
        }
        fill(&source, text, sizeof text, letters);
        // Some run over the end of the text, and some are spoilt below.
        for (uint32_t planted = 0; planted < 30; planted++) {
            const byte_string string = items[random_below(&source, strings.count)];
            const size_t place = planted == 0   ? 0
                                 : planted == 1 ? TEXT - string.length + random_below(&source, 2)
                                                : random_below(&source, TEXT);
            memcpy(text + place, string.bytes, string.length);
        }
        const bool caseless = random_percent(&source, 50);
        for (size_t at = 0; at < TEXT; at++) {
            text[at] = random_percent(&source, 2) ? '\n' : text[at] ^ random_percent(&source, 3) * 0x20;
            lower[at] = caseless ? tolower(text[at]) : text[at];
        }
        string_index *index = string_index_new(strings, caseless);
        if (index) {
            served++;
            matches += check_lines(index, strings, text, lower);
        }
        string_index_free(index);
    }
    assert_true(served > 350 && matches > 2000);
}

static void strings_that_all_look_alike_are_refused(void **state) {
    (void)state;
    uint8_t run[200];
    memset(run, 'a', sizeof run);
    byte_string items[100];
    for (size_t index = 0; index < 100; index++) {
        items[index] = (byte_string){run, 20 + index};
    }
    assert_null(string_index_new((string_set){items, 100}, false));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_first_line_with_a_string_is_found),
                                       cmocka_unit_test(strings_that_all_look_alike_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
