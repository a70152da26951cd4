// The statistics behind compare and ab, against published tables and brute force.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>

#include "core/base/memory.h"
#include "harness/support/inference.h"
#include "tests/support/random.h"

static void assert_near(double value, double wanted, double tolerance) {
    if (!(fabs(value - wanted) <= tolerance)) {
        fail_msg("%.9g is not %.9g", value, wanted);
    }
}

static summary summary_of(const double *values, size_t count) {
    summary all = {0};
    for (size_t index = 0; index < count; index++) {
        summary_add(&all, values[index]);
    }
    return all;
}

static void students_quantiles_are_the_tabled_ones(void **state) {
    (void)state;
    static const double table[][3] = {{0.975, 1, 12.7062},  {0.975, 2, 4.3027},  {0.975, 4, 2.7764},
                                      {0.975, 10, 2.2281},  {0.975, 30, 2.0423}, {0.975, 120, 1.9799},
                                      {0.975, 1e6, 1.9600}, {0.95, 5, 2.0150},   {0.995, 3, 5.8409}};
    for (size_t row = 0; row < COUNT_OF(table); row++) {
        assert_near(student_quantile(table[row][0], table[row][1]), table[row][2], 1e-4);
    }
}

// Student's data on sleep. The textbook intervals are 0.7001 to 2.4599 for the pairs, and Welch's -3.3655 to
// 0.2055.
static void intervals_are_the_textbook_ones(void **state) {
    (void)state;
    static const double first[] = {0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0};
    static const double second[] = {1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4};
    summary gains = {0};
    for (size_t index = 0; index < 10; index++) {
        summary_add(&gains, second[index] - first[index]);
    }
    const summary one = summary_of(first, 10), other = summary_of(second, 10), single = summary_of(first, 1);
    const estimate paired = estimate_mean(&gains), welch = estimate_difference(&one, &other);
    assert_near(paired.centre - paired.margin, 0.7001, 1e-4);
    assert_near(paired.centre + paired.margin, 2.4599, 1e-4);
    const ratio_interval ratio = paired_ratio(&gains, 0.95);
    assert_near(log(ratio.ratio), 1.58, 1e-9);
    assert_near(log(ratio.low), 0.7001, 1e-4);
    assert_near(log(ratio.high), 2.4599, 1e-4);
    assert_near(log(paired_ratio(&gains, 0.99).low), 0.3159, 1e-3);
    assert_true(isnan(paired_ratio(&single, 0.95).low) && isnan(paired_ratio(&(summary){0}, 0.95).ratio));
    assert_near(welch.centre - welch.margin, -3.3655, 1e-4);
    assert_near(welch.centre + welch.margin, 0.2055, 1e-4);
    assert_true(isnan(estimate_mean(&single).margin) && isnan(estimate_difference(&one, &single).margin));
}

// Darwin's maize, as Wilcoxon used it.
static void the_signed_rank_test_gives_the_known_values(void **state) {
    (void)state;
    static const double maize[] = {6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75};
    assert_near(signed_rank_p(maize, 15), 676.0 / 32768, 1e-12);
    assert_near(robust_centre(maize, 15), 25, 0);
    assert_near(signed_rank_p(maize, 5), 1.0 / 32, 1e-12);
    assert_near(signed_rank_p(maize, 0), 1, 0);
}

static void the_signed_rank_test_agrees_with_trying_all_signs(void **state) {
    (void)state;
    random_source source = random_start();
    for (uint32_t round = 0; round < 200; round++) {
        const uint32_t count = random_between(&source, 1, 10);
        double values[10], ranks[10], observed = 0;
        for (uint32_t index = 0; index < count; index++) {
            values[index] = (double)random_below(&source, 9) - 3;
        }
        for (uint32_t index = 0; index < count; index++) {
            ranks[index] = 0.5;
            for (uint32_t other = 0; other < count; other++) {
                const double size = fabs(values[other]), own = fabs(values[index]);
                ranks[index] += size == 0 || size > own ? 0 : size == own ? 0.5 : 1;
            }
            observed += values[index] > 0 ? ranks[index] : 0;
        }
        uint32_t as_far = 0;
        for (uint32_t signs = 0; signs < 1U << count; signs++) {
            double sum = 0;
            for (uint32_t index = 0; index < count; index++) {
                sum += (signs >> index & 1) && values[index] != 0 ? ranks[index] : 0;
            }
            as_far += sum >= observed;
        }
        assert_near(signed_rank_p(values, count), as_far / pow(2, count), 1e-12);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(students_quantiles_are_the_tabled_ones),
        cmocka_unit_test(intervals_are_the_textbook_ones),
        cmocka_unit_test(the_signed_rank_test_gives_the_known_values),
        cmocka_unit_test(the_signed_rank_test_agrees_with_trying_all_signs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
