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
        ck_assert_double_lt(density_error(&cloud, rows, count / part), _i ? 0.5 : 0.35);
}
END_TEST

START_TEST(a_far_origin_and_a_stray_point_cost_no_detail) {
    static const double STRAYS[] = {0, 1e9, -1e9, 1.79e308};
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

/* Four random points fill the quadrants 9 times in 100. A fair sample cannot always, since a
 * stratum is not exactly a quadrant and its every row must have its chance. */
START_TEST(a_few_samples_of_many_points_stay_spread) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 200000, 2, 6);
    int filled = 0;
    for (int seed = 0; seed < 50; seed++) {
        uint64_t *rows = sample_rows(IN_C, &cloud, 4, seed);
        int quadrants = 0;
        for (int index = 0; index < 4; index++) {
            const double *point = point_of(&cloud, rows[index]);
            quadrants |= 1 << (2 * (point[0] > 0.5) + (point[1] > 0.5));
        }
        filled += quadrants == 15;
    }
    ck_assert_int_ge(filled, 42);
}
END_TEST

START_TEST(more_effort_gives_less_error) {
    static const bg_effort RISING[] = {BG_EFFORT_LOW, BG_EFFORT_NORMAL, BG_EFFORT_HIGH};
    bg_points cloud = make_cloud(CLOUD_UNIFORM, POINTS, 2, 7);
    double before = 0.2;
    for (int index = 0; index < LENGTH(RISING); index++) {
        bg_sample_options options = {.size = sizeof options, .count = 800, .effort = RISING[index]};
        double error = density_error(&cloud, sample_with(IN_C, &cloud, &options, NULL), 800);
        ck_assert_double_lt(error, 0.85 * before);
        before = error;
    }
}
END_TEST

START_TEST(the_order_of_the_input_has_the_same_rows_and_weights) {
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, 5000, 3, 8);
    double *importance = keep(5000, sizeof *importance), *by_row = keep(5000, sizeof *by_row);
    double weights[300];
    for (int row = 0; row < 5000; row++)
        importance[row] = row == 99 ? 1e6 : 1 + row % 3;
    bg_sample_options options = {.size = sizeof options,
                                 .count = 300,
                                 .method = _i,
                                 .importance = importance,
                                 .keep = (const uint64_t[]){4000, 7},
                                 .keep_count = 2};
    const uint64_t *rows = sample_with(IN_C, &cloud, &options, weights);
    for (int index = 0; index < 300; index++)
        by_row[rows[index]] = weights[index];
    options.order = BG_ORDER_INPUT;
    rows = sample_with(IN_C, &cloud, &options, weights);
    for (int index = 0; index < 300; index++) {
        ck_assert(!index || rows[index] > rows[index - 1]);
        ck_assert_double_eq_tol(weights[index], by_row[rows[index]], 1e-9);
    }
}
END_TEST

/* A lattice in the strata would show as peaks. Without any, the highest of these 16,384 means of
 * ten exponential values is about 3 times the ring's 1.2. */
START_TEST(the_spectrum_has_no_peaks) {
    enum { SIDE = 256, RUNS = 10, COUNT = 4096 };
    const bg_box square = {2, 0, {0, 0}, {1, 1}};
    double *power = keep(SIDE * SIDE, sizeof *power), *mean = keep(SIDE * SIDE, sizeof *mean);
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 50 * COUNT, 2, 9),
              chosen = make_cloud(CLOUD_EQUAL, COUNT, 2, 0);
    for (int run = 0; run < RUNS; run++) {
        const uint64_t *rows = sample_rows(IN_C, &cloud, COUNT, run);
        for (int index = 0; index < COUNT; index++)
            memcpy(point_of(&chosen, index), point_of(&cloud, rows[index]), 2 * sizeof(double));
        ASSERT_SUCCEEDS(
            bg_power_spectrum(context_for(IN_C), &chosen, &square, SIDE, power, &error));
        for (int index = 0; index < SIDE * SIDE; index++)
            mean[index] += power[index] / RUNS;
    }
    mean[SIDE / 2 * SIDE + SIDE / 2] = 0;
    double highest = 0;
    for (int index = 0; index < SIDE * SIDE; index++)
        highest = fmax(highest, mean[index]);
    ck_assert_double_lt(highest, 4);
}
END_TEST

START_TEST(each_of_eight_parts_is_even) {
    bg_points cloud = make_cloud(_i ? CLOUD_CLUSTERED : CLOUD_UNIFORM, 20003, 3, 10);
    const int32_t *parts = parts_with(IN_C, &cloud, 8, 0);
    uint64_t *rows = keep(cloud.count, sizeof *rows);
    for (int32_t part = 0; part < 8; part++) {
        uint64_t count = 0;
        for (uint64_t row = 0; row < cloud.count; row++)
            if (parts[row] == part)
                rows[count++] = row;
        ck_assert_double_lt(density_error(&cloud, rows, count), 0.25);
    }
}
END_TEST

START_TEST(parts_differ_in_size_by_at_most_one) {
    bg_points cloud = make_cloud(_i, 40000, 1 + _i, 11);
    point_of(&cloud, 5)[0] = NAN;
    for (uint32_t count = 2; count <= BG_MAX_PARTS; count += 5) {
        cloud.count = count % 2 ? count + 1 + count / 9 : 40000 - count;
        const int32_t *parts = parts_with(IN_C, &cloud, count, count);
        uint64_t sizes[1 + BG_MAX_PARTS] = {0};
        for (uint64_t row = 0; row < cloud.count; row++)
            sizes[1 + parts[row]]++;
        ck_assert(parts[5] == -1 && sizes[0] == 1);
        for (uint32_t part = 0; part < count; part++)
            ck_assert_uint_le(sizes[1 + part] - (cloud.count - 1) / count, 1);
    }
}
END_TEST

START_TEST(wrong_parts_efforts_and_orders_are_refused) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 4, 2, 1);
    int32_t parts[4];
    uint64_t row = 0;
#define REFUSED(status, cause, ...)                                                          \
    ASSERT_FAILS(bg_split(context_for(IN_C), &cloud,                                         \
                          &(bg_split_options){sizeof(bg_split_options), __VA_ARGS__}, parts, \
                          &error),                                                           \
                 status, cause)
    REFUSED(BG_ERROR_ARGUMENT, "from 2 to 32, not 1", .parts = 1);
    REFUSED(BG_ERROR_ARGUMENT, "not 33", .parts = 33);
    REFUSED(BG_ERROR_ARGUMENT, "3 is no bg_effort", .parts = 2, .effort = 3);
    REFUSED(BG_ERROR_DATA, "5 parts of 4 usable rows", .parts = 5);
    bg_sample_options options = {.size = sizeof options, .count = 1, .order = 2};
    ASSERT_FAILS(bg_sample(context_for(IN_C), &cloud, &options, &row, NULL, &error),
                 BG_ERROR_ARGUMENT, "2 is no bg_order");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, more_effort_gives_less_error);
    tcase_add_loop_test(tests, the_order_of_the_input_has_the_same_rows_and_weights, 0, 2);
    tcase_add_test(tests, the_spectrum_has_no_peaks);
    tcase_add_loop_test(tests, each_of_eight_parts_is_even, 0, 2);
    tcase_add_loop_test(tests, parts_differ_in_size_by_at_most_one, 0, CLOUD_KINDS);
    tcase_add_test(tests, wrong_parts_efforts_and_orders_are_refused);
    tcase_add_loop_test(tests, samples_follow_the_density_and_keep_their_distance, 0, 4);
    tcase_add_test(tests, the_measures_give_one_for_a_random_sample);
    tcase_add_loop_test(tests, every_prefix_is_a_good_sample, 0, 2);
    tcase_add_loop_test(tests, a_far_origin_and_a_stray_point_cost_no_detail, 0, 4);
    tcase_add_test(tests, two_clouds_far_apart_both_keep_their_detail);
    tcase_add_loop_test(tests, scaling_by_a_power_of_two_changes_nothing, 0, 2);
    tcase_add_loop_test(tests, any_count_from_any_cloud_gives_distinct_rows, 0, CLOUD_KINDS);
    tcase_add_test(tests, a_few_samples_of_many_points_stay_spread);
}
