/* What the default sampler promises, measured by brute force. */
#include "support/contexts.h"

#include <float.h>
#include <math.h>

enum { POINTS = 40000, SAMPLES = 1000 };

START_TEST(samples_follow_the_density_and_keep_their_distance) {
    uint32_t dimensions = 2 + _i / 2;
    bg_points cloud = make_cloud(_i % 2 ? CLOUD_CLUSTERED : CLOUD_UNIFORM, POINTS, dimensions, 1);
    uint64_t *rows = sample_rows(IN_C, &cloud, SAMPLES, 0);
    assert_distinct_rows(rows, SAMPLES, POINTS);
    ck_assert_double_lt(density_error(&cloud, rows, SAMPLES), dimensions == 2 ? 0.12 : 0.2);
    ck_assert_double_gt(relative_spacing(&cloud, rows, SAMPLES), dimensions == 2 ? 1.7 : 1.4);
}
END_TEST

START_TEST(the_measures_give_one_for_a_random_sample) {
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, POINTS, 3, 1);
    uint64_t rows[SAMPLES];
    for (uint64_t index = 0; index < SAMPLES; index++)
        rows[index] = index * 37;
    ck_assert_double_eq_tol(density_error(&cloud, rows, SAMPLES), 1, 0.25);
    ck_assert_double_eq_tol(relative_spacing(&cloud, rows, SAMPLES), 1, 0.1);
}
END_TEST

START_TEST(every_prefix_is_a_good_sample) {
    uint64_t count = _i ? 12000 : 2000;
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, POINTS, 3, 2);
    uint64_t *rows = sample_rows(IN_C, &cloud, count, 0);
    for (uint64_t part = 2; part <= 7; part += part - 1)
        ck_assert_double_lt(density_error(&cloud, rows, count / part), 0.5);
}
END_TEST

START_TEST(a_far_origin_and_a_stray_point_cost_no_detail) {
    static const double STRAYS[] = {0, 1e9, -1e9, DBL_MAX};
    bg_points cloud = make_cloud(CLOUD_UNIFORM, POINTS, 2, 3);
    for (uint64_t row = 0; row < POINTS; row++)
        for (int axis = 0; axis < 2; axis++)
            point_of(&cloud, row)[axis] += 5e6;
    point_of(&cloud, POINTS - 1)[1] = STRAYS[_i];
    uint64_t *rows = sample_rows(IN_C, &cloud, SAMPLES, 0);
    point_of(&cloud, POINTS - 1)[1] = 5e6;
    ck_assert_double_lt(density_error(&cloud, rows, SAMPLES), 0.12);
    ck_assert_double_gt(relative_spacing(&cloud, rows, SAMPLES), 1.7);
}
END_TEST

START_TEST(two_clouds_far_apart_both_keep_their_detail) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, POINTS, 2, 4);
    for (uint64_t row = 0; row < POINTS; row += 2)
        point_of(&cloud, row)[0] += 1e10;
    ck_assert_double_gt(relative_spacing(&cloud, sample_rows(IN_C, &cloud, SAMPLES, 0), SAMPLES),
                        1.7);
}
END_TEST

START_TEST(scaling_by_a_power_of_two_changes_nothing) {
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, 5000, 3, 5);
    uint64_t *expected = sample_rows(IN_C, &cloud, 100, 0);
    for (uint64_t value = 0; value < 5000 * 3; value++)
        point_of(&cloud, 0)[value] *= _i ? 0x1p1020 : 0x1p-900;
    assert_same_rows(sample_rows(IN_C, &cloud, 100, 0), expected, 100);
}
END_TEST

START_TEST(any_count_from_any_cloud_gives_distinct_rows) {
    for (uint32_t dimensions = 1; dimensions <= BG_MAX_DIMENSIONS; dimensions++) {
        bg_points cloud = make_cloud(_i, 93, dimensions, dimensions);
        for (uint64_t count = 1; count <= 93; count += count < 40 ? 3 : 53)
            assert_distinct_rows(sample_rows(IN_C, &cloud, count, count), count, 93);
    }
}
END_TEST

START_TEST(a_few_samples_of_many_points_stay_spread) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 200000, 2, 6);
    uint64_t *rows = sample_rows(IN_C, &cloud, 4, 0);
    int quadrants = 0;
    for (int index = 0; index < 4; index++) {
        const double *point = point_of(&cloud, rows[index]);
        quadrants |= 1 << (2 * (point[0] > 0.5) + (point[1] > 0.5));
    }
    ck_assert_int_eq(quadrants, 15);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, samples_follow_the_density_and_keep_their_distance, 0, 4);
    tcase_add_test(tests, the_measures_give_one_for_a_random_sample);
    tcase_add_loop_test(tests, every_prefix_is_a_good_sample, 0, 2);
    tcase_add_loop_test(tests, a_far_origin_and_a_stray_point_cost_no_detail, 0, 4);
    tcase_add_test(tests, two_clouds_far_apart_both_keep_their_detail);
    tcase_add_loop_test(tests, scaling_by_a_power_of_two_changes_nothing, 0, 2);
    tcase_add_loop_test(tests, any_count_from_any_cloud_gives_distinct_rows, 0, CLOUD_KINDS);
    tcase_add_test(tests, a_few_samples_of_many_points_stay_spread);
}
