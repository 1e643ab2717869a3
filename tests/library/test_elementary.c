/* The library's own elementary functions, beside those of the C library. */
#include "support/clouds.h"

#include "library/core/elementary.h"

#include <float.h>

static void assert_close(double actual, double expected, double units) {
    ck_assert_msg(fabs(actual - expected) <= units * DBL_EPSILON * fabs(expected),
                  "%.17g is not %.17g", actual, expected);
}

START_TEST(they_are_within_a_few_units_of_the_last_place) {
    uint64_t state = 1;
    for (int trial = 0; trial < 2000; trial++) {
        double x = ldexp(2 * next_uniform(&state) - 1, trial % 20 - 10),
               y = 6 * next_uniform(&state);
        assert_close(bg_exp(x), exp(x), 4);
        assert_close(bg_exp2(x), exp2(x), 4);
        assert_close(bg_log(exp(x)), log(exp(x)), 4);
        assert_close(bg_hypot(exp(x), y), hypot(exp(x), y), 4);
        assert_close(bg_pow(fabs(x), y), pow(fabs(x), y), 4 + 2 * fabs(y * log(fabs(x))));
        assert_close(bg_pow(x, trial % 17 - 8), pow(x, trial % 17 - 8), 8);
        ck_assert_double_eq_tol(bg_turn_by(x).cos, cos(x), 2 * DBL_EPSILON);
        ck_assert_double_eq_tol(bg_turn_by(x).sin, sin(x), 2 * DBL_EPSILON);
    }
}
END_TEST

START_TEST(the_ends_of_their_ranges_are_right) {
    ck_assert(bg_exp(-1e9) == 0 && bg_exp(-INFINITY) == 0 && bg_exp(710) == INFINITY);
    ck_assert(bg_exp2(-1074) == DBL_TRUE_MIN && bg_exp2(1023) == 0x1p1023);
    ck_assert(bg_log(0) == -INFINITY && bg_log(1) == 0 && bg_log(INFINITY) == INFINITY);
    ck_assert(bg_pow(0, 0.3) == 0 && bg_pow(0, -0.3) == INFINITY && bg_pow(0, 0) == 1);
    ck_assert(bg_pow(INFINITY, 0.3) == INFINITY && bg_pow(1, INFINITY) == 1);
    ck_assert(bg_hypot(0, 0) == 0 && bg_hypot(0x3p-1070, 0x4p-1070) == 0x5p-1070);
    ck_assert(isnan(bg_exp(NAN)) && isnan(bg_log(-1)) && isnan(bg_turn_by(INFINITY).sin));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, they_are_within_a_few_units_of_the_last_place);
    tcase_add_test(tests, the_ends_of_their_ranges_are_right);
}
