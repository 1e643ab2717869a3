/* analyze and --plot. */
#include "programs/command/shell.h"

START_TEST(classes_and_their_union_are_reported) {
    succeeds("for seed in 1 2; do bluegrain poisson --box 0:1,0:1 --periodic --radius 0.04,0.04 "
             "--seed $seed -o $seed.csv; done");
    outcome done = succeeds("bluegrain analyze 1.csv 2.csv --box 0:1,0:1 --periodic --size 64 "
                            "--spectrum power.npy --plot sheet.png --json");
    const char *second = strstr(done.out, "\"class 1\"");
    ck_assert_ptr_nonnull(second);
    ck_assert_double_eq_tol(reported(second, "rho"), 0.67, 0.01);
    ck_assert_double_ge(reported(second, "least_distance"), 0.04 - 1e-8);
    ck_assert_double_eq(reported(done.out, "samples"), 2 * reported(second, "samples"));
    array power = array_of("power.npy");
    ck_assert(power.rank == 3 && power.shape[0] == 3 && power.shape[2] == 64);
    ck_assert_uint_gt(picture_of("sheet.png").width, 1000);
    done = succeeds("bluegrain analyze 1.csv --box 0:0.5,0:0.5 --json");
    ck_assert_double_eq_tol(reported(done.out, "rho"), 0.67, 0.03);
    assert_contains(succeeds("bluegrain analyze 1.csv").out, "class 1");
    fails("bluegrain analyze 1.csv --box 5:6,5:6", 1, "lie in --box");
    fails("bluegrain analyze 1.csv --periodic", 2, "--box");
    fails("bluegrain analyze 1.csv --plot sheet.gif", 2, ".png");
}
END_TEST

START_TEST(a_sample_is_measured_against_its_data) {
    succeeds("bluegrain generate terrain -n 20k -o all.ply");
    outcome sampled = succeeds("bluegrain sample all.ply -n 500 -o few.ply --plot few.svg");
    ck_assert_str_eq(sampled.out, "");
    assert_contains(text_of("few.svg"), "</svg>");
    outcome ours = succeeds("bluegrain analyze few.ply --of all.ply --values value --json");
    outcome far = succeeds("bluegrain farthest all.ply -n 500 -o far.ply --plot far.png --json");
    outcome theirs = succeeds("bluegrain analyze far.ply --of all.ply --json");
    ck_assert_double_lt(reported(ours.out, "density_error"), 0.3);
    ck_assert_double_eq_tol(reported(ours.out, "outer_tenth"), 1, 0.15);
    assert_contains(succeeds("bluegrain analyze few.ply --of all.ply").out, "outer 10%");
    ck_assert_double_gt(reported(theirs.out, "density_error"), 1);
    ck_assert_double_eq_tol(reported(theirs.out, "covering_radius"), reported(far.out, "radius"),
                            1e-6);
    ck_assert(reported(ours.out, "value_error") > 0 && reported(ours.out, "value_error") < 0.05);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, classes_and_their_union_are_reported);
    tcase_add_test(tests, a_sample_is_measured_against_its_data);
}
