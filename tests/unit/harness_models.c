// The figures that the harness computes and does not time: sizes with code-point lengths, and linear fits.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <lz4.h>
#include <string.h>

#include "core/base/memory.h"
#include "harness/corpus/code_point_size.h"
#include "harness/support/least_squares.h"

// The bytes saved on a block of `literals`, a match that repeats them, and 12 more literals. There are 15 to
// 269 literals, and the match has 19 to 528 bytes.
static size_t saving(const char *literals, size_t match_length) {
    const size_t literal_length = strlen(literals);
    uint8_t block[400] = {0xFF, (uint8_t)(literal_length - 15)}, text[1000];
    uint8_t *at = mempcpy(block + 2, literals, literal_length);
    *at++ = (uint8_t)literal_length;
    *at++ = 0;
    if (match_length >= 19 + 255) {
        *at++ = 255;
    }
    *at++ = (uint8_t)((match_length - 19) % 255);
    *at++ = 0xC0;
    const size_t size = (size_t)((uint8_t *)mempcpy(at, "twelve bytes", 12) - block);
    assert_int_equal(LZ4_decompress_safe((const char *)block, (char *)text, (int)size, sizeof text),
                     literal_length + match_length + 12);
    return size - code_point_block_size(block, size, text);
}

static void ascii_saves_nothing(void **state) {
    (void)state;
    assert_int_equal(saving("fifteen letters", 19), 0);
    assert_int_equal(saving("fifteen letters", 274), 0);
}

static void a_match_counts_code_points_beyond_four_bytes(void **state) {
    (void)state;
    // The 5 literals fit their nibble. Two characters reach 4 bytes, so 16 give the code 14, and 17 give 15.
    assert_int_equal(saving("一二三四五", 48), 2);
    assert_int_equal(saving("一二三四五", 51), 1);
    // 100 characters need one extension byte, and their 300 bytes needed two.
    assert_int_equal(saving("一二三四五", 300), 2);
    // One character of 4 bytes is enough, so 15 give the code 14, and 16 give 15.
    assert_int_equal(saving("😀😁😂😃", 60), 2);
    assert_int_equal(saving("😀😁😂😃", 64), 1);
}

static void a_block_that_cuts_a_code_point_keeps_its_size(void **state) {
    (void)state;
    assert_int_equal(saving("一二三四五", 47), 0);
    assert_int_equal(saving("一二三四五\xE4", 30), 0);
}

static void a_fit_recovers_a_plane(void **state) {
    (void)state;
    const double points[][FIT_TERMS] = {{1, 0.2, 10}, {1, 0.2, 300}, {1, 0.4, 50}, {1, 0.3, 0}};
    linear_fit fit = {0};
    for (size_t index = 0; index < COUNT_OF(points); index++) {
        linear_fit_add(&fit, points[index], 0.1 + 2 * points[index][1] + 0.003 * points[index][2]);
    }
    const linear_model model = linear_fit_solve(&fit);
    assert_float_equal(model.coefficients[0], 0.1, 1e-6);
    assert_float_equal(model.coefficients[1], 2, 1e-6);
    assert_float_equal(model.coefficients[2], 0.003, 1e-6);
}

static void a_fit_leaves_out_a_constant_term(void **state) {
    (void)state;
    linear_fit fit = {0};
    linear_fit_add(&fit, (double[]){1, 0.3, 0}, 1);
    linear_fit_add(&fit, (double[]){1, 0.3, 1}, 3);
    linear_fit_add(&fit, (double[]){1, 0.3, 2}, 2);
    const linear_model model = linear_fit_solve(&fit);
    assert_false(model.determined[1]);
    assert_float_equal(model.coefficients[0], 1.5, 1e-6);
    assert_float_equal(linear_model_predict(&model, (double[]){1, 0.3, 4}), 3.5, 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ascii_saves_nothing),
        cmocka_unit_test(a_match_counts_code_points_beyond_four_bytes),
        cmocka_unit_test(a_block_that_cuts_a_code_point_keeps_its_size),
        cmocka_unit_test(a_fit_recovers_a_plane),
        cmocka_unit_test(a_fit_leaves_out_a_constant_term),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
