/* Importance, entropy and kept rows, for both methods. */
#include "support/contexts.h"

#include <float.h>
#include <math.h>

enum { POINTS = 60000 };

static bg_sample_options options_for(int method, uint64_t count, const double *importance) {
    return (bg_sample_options){.size = sizeof(bg_sample_options),
                               .count = count,
                               .method = method,
                               .importance = importance};
}

static double *by_halves(const bg_points *cloud, double left, double right) {
    double *importance = keep(cloud->count, sizeof *importance);
    for (uint64_t row = 0; row < cloud->count; row++)
        importance[row] = point_of(cloud, row)[0] < 0.5 ? left : right;
    return importance;
}

START_TEST(counts_follow_the_importance_and_weights_undo_it) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, POINTS, 2 + _i / 2, 1);
    bg_sample_options options = options_for(_i % 2, 3000, by_halves(&cloud, 4, 1));
    double weights[3000], counts[2] = {0}, sums[2] = {0}, sizes[2] = {0};
    uint64_t *rows = sample_with(IN_C, &cloud, &options, weights);
    for (uint64_t row = 0; row < POINTS; row++)
        sizes[options.importance[row] == 1]++;
    for (int index = 0; index < 3000; index++) {
        counts[options.importance[rows[index]] == 1]++;
        sums[options.importance[rows[index]] == 1] += weights[index];
    }
    double tolerance = options.method == BG_METHOD_STRATIFIED ? 0.02 : 0.35;
    ck_assert_double_eq_tol(counts[0] / sizes[0] / (counts[1] / sizes[1]) / 4, 1, tolerance);
    ck_assert_double_eq_tol(sums[0] / sizes[0], 1, tolerance);
    ck_assert_double_eq_tol(sums[1] / sizes[1], 1, tolerance);
    ck_assert_double_eq_tol(sums[0] + sums[1], POINTS, 1e-6);
}
END_TEST

START_TEST(zero_is_never_chosen_and_a_heavy_row_is_chosen_once) {
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, 3000, 3, 2);
    double *importance = keep(3000, sizeof *importance), weights[2000];
    for (int row = 0; row < 3000; row++)
        importance[row] = row % 3 == 0 ? 0 : row < 30 ? pow(1e10, row) : 1e-300 * (1 + row % 7);
    importance[1] = DBL_MAX;
    importance[2999] = DBL_TRUE_MIN;
    static const uint64_t COUNTS[] = {1, 20, 21, 100, 1500, 1999, 2000};
    for (int index = 0; index < LENGTH(COUNTS); index++) {
        bg_sample_options options = options_for(_i, COUNTS[index], importance);
        uint64_t *rows = sample_with(IN_C, &cloud, &options, weights), heavy = 0;
        double total = 0;
        for (uint64_t sample = 0; sample < options.count; sample++) {
            ck_assert_uint_ne(rows[sample] % 3, 0);
            heavy += rows[sample] < 30;
            total += weights[sample];
            ck_assert(rows[sample] >= 30 || options.count <= 20 || options.count == 1999 ||
                      weights[sample] == 1);
        }
        ck_assert_uint_eq(heavy, options.count < 20 ? options.count : 20);
        ck_assert_double_eq_tol(total, 2000, 1e-6);
    }
}
END_TEST

START_TEST(rare_rows_of_a_huge_ratio_still_get_their_share) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 400000, 2, 3);
    double *importance = keep(cloud.count, sizeof *importance);
    for (uint64_t row = 0; row < cloud.count; row++)
        importance[row] = row < 200 ? 1999 : 1;
    for (uint64_t row = 0; row < 200; row++)
        point_of(&cloud, row)[0] -= 2;
    bg_sample_options options = options_for(BG_METHOD_STRATIFIED, 100, importance);
    uint64_t *rows = sample_with(IN_C, &cloud, &options, NULL), heavy = 0;
    for (int index = 0; index < 100; index++)
        heavy += rows[index] < 200;
    ck_assert_uint_le(heavy - 49, 2);
}
END_TEST

START_TEST(wrong_importance_and_wrong_kept_rows_are_named) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 10, 2, 1);
    double importance[10] = {1, 1, 1};
    uint64_t rows[10], kept[] = {2, 2, 10, 9};
    bg_sample_options options = options_for(_i, 4, importance);
#define REFUSED(part)                                                                \
    ASSERT_FAILS(bg_sample(context_for(IN_C), &cloud, &options, rows, NULL, &error), \
                 BG_ERROR_DATA, part)
    REFUSED("4 samples from 3 rows of positive importance");
    importance[7] = -1;
    REFUSED("row 7 (from zero) is -1");
    importance[6] = NAN;
    REFUSED("row 6");
    options = options_for(_i, 3, NULL);
    options.keep = kept;
    options.keep_count = 4;
    REFUSED("4 rows to keep are more than the 3 samples");
    options.keep_count = 2;
    REFUSED("row 2, which is to be kept, is listed twice");
    options.keep = kept + 2;
    REFUSED("row 10, which is to be kept, does not exist");
    point_of(&cloud, 9)[0] = NAN;
    options.keep = kept + 3;
    options.keep_count = 1;
    REFUSED("not finite");
}
END_TEST

START_TEST(new_samples_fill_the_voids_between_kept_ones) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 40000, 2, 4);
    bg_sample_options options = options_for(_i, 1200, NULL);
    options.keep = sample_rows(IN_C, &cloud, 500, 9);
    options.keep_count = 500;
    double weights[1200];
    uint64_t *rows = sample_with(IN_C, &cloud, &options, weights);
    assert_same_rows(rows, options.keep, 500);
    ck_assert_double_gt(relative_spacing(&cloud, rows, 1200), 1.6);
    ck_assert_double_lt(density_error(&cloud, rows, 1200), 0.3);
    ck_assert_double_eq_tol(weights[7], 40000.0 / 1200, 12);
}
END_TEST

START_TEST(a_half_that_kept_rows_cover_gets_no_more) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 40000, 2, 5);
    bg_sample_options options = options_for(BG_METHOD_STRATIFIED, 520, by_halves(&cloud, 1, 0));
    uint64_t *kept = sample_with(IN_C, &cloud, &options, NULL), left = 0;
    options = options_for(_i, 1000, NULL);
    options.keep = kept;
    options.keep_count = 520;
    uint64_t *rows = sample_with(IN_C, &cloud, &options, NULL);
    for (int index = 520; index < 1000; index++)
        left += point_of(&cloud, rows[index])[0] < 0.5;
    ck_assert_uint_lt(left, 75);
}
END_TEST

START_TEST(kept_rows_in_a_strip_do_not_stand_for_the_rest) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 20000, 2, 5);
    uint64_t kept[300];
    for (uint64_t row = 0, count = 0; count < 300; row++)
        if (point_of(&cloud, row)[0] < 0.1)
            kept[count++] = row;
    bg_sample_options options = options_for(_i, 400, NULL);
    options.keep = kept;
    options.keep_count = 300;
    double weights[400], right = 0;
    uint64_t *rows = sample_with(IN_C, &cloud, &options, weights);
    for (int index = 0; index < 400; index++)
        right += point_of(&cloud, rows[index])[0] > 0.5 ? weights[index] : 0;
    ck_assert_double_eq_tol(right, 10000, 1500);
}
END_TEST

START_TEST(any_number_of_rows_can_be_kept) {
    bg_points cloud = make_cloud(_i / 2, 60, 3, 6);
    uint64_t kept[60];
    double importance[60], weights[60];
    for (int row = 0; row < 60; row++) {
        kept[row] = row;
        importance[row] = row == 0 ? 0 : row > 55 ? 1e3 : 1;
    }
    for (uint64_t count = 1; count <= 60; count += 1 + count / 2 + 18 * (count == 27)) {
        for (uint64_t keep_count = 1; keep_count <= count; keep_count += 1 + count / 4) {
            bg_sample_options options =
                options_for(_i % 2, count, keep_count % 2 ? importance : NULL);
            options.keep = kept;
            options.keep_count = keep_count;
            assert_same_rows(sample_with(IN_C, &cloud, &options, weights), kept, keep_count);
            double total = 0;
            for (uint64_t index = 0; index < count; index++)
                total += weights[index];
            ck_assert_double_eq_tol(total, 60, 1e-9);
        }
    }
}
END_TEST

/* Column 0 takes two values at random on the left; column 1 takes all, at the top. */
START_TEST(entropy_counts_the_bins_in_use_nearby) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, POINTS, 2, 7);
    bg_values values = make_cloud(CLOUD_UNIFORM, POINTS, 2, 8);
    for (uint64_t row = 0; row < POINTS; row++) {
        double *value = point_of(&values, row);
        value[0] = row % 11 == 0                                      ? NAN
                   : point_of(&cloud, row)[0] < 0.5 && value[0] < 0.5 ? -3.0
                                                                      : 5.0;
        value[1] *= point_of(&cloud, row)[1] > 0.5;
    }
    double *importance = keep(POINTS, sizeof *importance);
    bg_entropy_options options = {.size = sizeof options, .bins = 8};
    ASSERT_SUCCEEDS(bg_entropy(context_for(IN_C), &cloud, &values, &options, importance, &error));
    for (uint64_t row = 0; row < POINTS; row += 17) {
        const double *point = point_of(&cloud, row);
        double bins_in_use = point[1] > 0.5 ? 8 : point[0] < 0.5 ? 2 : 1;
        if (fabs(point[0] - 0.5) > 0.25 && fabs(point[1] - 0.5) > 0.25)
            ck_assert_double_eq_tol(importance[row] * 8 / bins_in_use, 1, 0.04);
    }
}
END_TEST

START_TEST(kept_rows_of_no_importance_can_fill_the_count) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 6, 2, 1);
    const double importance[] = {0, 0, _i >= 2, 0, 0, 0};
    bg_sample_options options = {.size = sizeof options,
                                 .count = 2 + (uint64_t)_i / 2,
                                 .method = _i % 2 ? BG_METHOD_CLASSIC : BG_METHOD_STRATIFIED,
                                 .importance = importance,
                                 .keep = (uint64_t[]){4, 1},
                                 .keep_count = 2};
    double weights[3];
    assert_same_rows(sample_with(IN_C, &cloud, &options, weights), (uint64_t[]){4, 1, 2},
                     options.count);
    ck_assert_double_eq(weights[0], 1);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, kept_rows_of_no_importance_can_fill_the_count, 0, 4);
    tcase_add_loop_test(tests, counts_follow_the_importance_and_weights_undo_it, 0, 4);
    tcase_add_loop_test(tests, zero_is_never_chosen_and_a_heavy_row_is_chosen_once, 0, 2);
    tcase_add_test(tests, rare_rows_of_a_huge_ratio_still_get_their_share);
    tcase_add_loop_test(tests, wrong_importance_and_wrong_kept_rows_are_named, 0, 2);
    tcase_add_loop_test(tests, new_samples_fill_the_voids_between_kept_ones, 0, 2);
    tcase_add_loop_test(tests, a_half_that_kept_rows_cover_gets_no_more, 0, 2);
    tcase_add_loop_test(tests, kept_rows_in_a_strip_do_not_stand_for_the_rest, 0, 2);
    tcase_add_loop_test(tests, any_number_of_rows_can_be_kept, 0, 2 * CLOUD_KINDS);
    tcase_add_test(tests, entropy_counts_the_bins_in_use_nearby);
}
