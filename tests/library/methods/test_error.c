/* The local error against its definition, and the search for a count. */
#include "support/contexts.h"

#include <math.h>
#include <stdlib.h>

enum { POINTS = 6000, SAMPLES = 150 };

typedef struct event {
    double value, weight;
} event;

static int compare_events(const void *a, const void *b) {
    return (((const event *)a)->value > ((const event *)b)->value) -
           (((const event *)a)->value < ((const event *)b)->value);
}

static bg_values make_values(const bg_points *cloud) {
    bg_values values = make_cloud(CLOUD_UNIFORM, cloud->count, 1, 2);
    for (uint64_t row = 0; row < cloud->count; row++)
        *point_of(&values, row) = 0.2 * *point_of(&values, row) + sin(6 * point_of(cloud, row)[0]);
    return values;
}

static double wasserstein(const bg_points *cloud, const double *values, bg_subset sample,
                          uint64_t centre) {
    static event events[POINTS + SAMPLES];
    for (int index = 0; index < SAMPLES; index++)
        events[index].value = distance2(cloud, centre, sample.indices[index]);
    qsort(events, SAMPLES, sizeof *events, compare_events);
    double radius2 = events[24].value, totals[2] = {0}, area = 0, balance = 0;
    for (uint64_t index = 0; index < POINTS + SAMPLES; index++) {
        bool is_sample = index >= POINTS;
        uint64_t row = is_sample ? sample.indices[index - POINTS] : index;
        double u = distance2(cloud, centre, row) / radius2;
        double weight = pow(fmax(0, 1 - u), 2) + pow(fmax(0, 1 - 4 * u), 2);
        events[index] =
            (event){values[row], is_sample ? weight * sample.weights[index - POINTS] : weight};
        totals[is_sample] += events[index].weight;
    }
    for (int index = 0; index < POINTS + SAMPLES; index++)
        events[index].weight /= index < POINTS ? totals[0] : -totals[1];
    qsort(events, POINTS + SAMPLES, sizeof *events, compare_events);
    for (int index = 1; index < POINTS + SAMPLES; index++) {
        balance += events[index - 1].weight;
        area += fabs(balance) * (events[index].value - events[index - 1].value);
    }
    return area / (events[POINTS + SAMPLES - 1].value - events[0].value);
}

START_TEST(the_error_is_the_wasserstein_distance_over_the_range) {
    bg_points cloud = make_cloud(_i ? CLOUD_CLUSTERED : CLOUD_UNIFORM, POINTS, 2 + _i, 1);
    bg_values values = make_values(&cloud);
    uint64_t rows[SAMPLES];
    double weights[SAMPLES], errors[SAMPLES];
    for (uint64_t index = 0; index < SAMPLES; index++) {
        rows[index] = 37 * index;
        weights[index] = 1 + (double)(index % 3);
    }
    bg_subset sample = {rows, weights, SAMPLES};
    ASSERT_SUCCEEDS(bg_local_error(context_for(IN_C), &cloud, &values, &sample, errors, &error));
    double measured = 0, exact = 0;
    for (int index = 0; index < SAMPLES; index++) {
        double expected = wasserstein(&cloud, values.data, sample, rows[index]);
        ck_assert_double_eq_tol(errors[index], expected, 1.0 / 512); /* half a bin at full range */
        measured += errors[index];
        exact += expected;
    }
    ck_assert_double_eq_tol(measured / exact, 1, 0.01);
}
END_TEST

static double mean_error(const bg_points *cloud, const bg_values *values,
                         bg_sample_options options) {
    double *weights = keep(options.count, sizeof *weights),
           *errors = keep(options.count, sizeof *errors);
    bg_subset sample = {sample_with(IN_C, cloud, &options, weights), weights, options.count};
    ASSERT_SUCCEEDS(bg_local_error(context_for(IN_C), cloud, values, &sample, errors, &error));
    double sum = 0;
    for (uint64_t index = 0; index < options.count; index++)
        sum += errors[index];
    return sum / (double)options.count;
}

START_TEST(the_count_found_meets_the_error_and_a_smaller_one_does_not) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, POINTS, 2, 1);
    bg_values values = make_values(&cloud);
    bg_sample_options options = {.size = sizeof options, .seed = 3, .method = _i};
    ASSERT_SUCCEEDS(bg_count_for_error(context_for(IN_C), &cloud, &values, &options, 0.025,
                                       &options.count, &error));
    ck_assert_double_le(mean_error(&cloud, &values, options), 0.025);
    options.count = options.count * 3 / 4;
    ck_assert_double_gt(mean_error(&cloud, &values, options), 0.025);
}
END_TEST

/* So many samples have their error estimated at first. */
START_TEST(a_large_count_meets_the_error_in_full) {
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, 100000, 2, 1);
    bg_values values = make_values(&cloud);
    for (uint64_t row = 0; row < cloud.count; row++)
        *point_of(&values, row) = sin(40 * point_of(&cloud, row)[0]);
    bg_sample_options options = {.size = sizeof options, .count = 12000 + 28000 * _i};
    double limit = mean_error(&cloud, &values, options), known = (double)options.count;
    ASSERT_SUCCEEDS(bg_count_for_error(context_for(IN_C), &cloud, &values, &options, limit,
                                       &options.count, &error));
    ck_assert_double_le(mean_error(&cloud, &values, options), limit);
    ck_assert_double_le((double)options.count, 1.15 * known);
}
END_TEST

START_TEST(all_rows_or_a_constant_have_no_error) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 500, 3, 1);
    bg_values values = make_values(&cloud), constant = make_cloud(CLOUD_EQUAL, 500, 2, 1);
    *point_of(&values, 5) = NAN;
    bg_sample_options options = {.size = sizeof options, .count = 500};
    ck_assert_double_lt(mean_error(&cloud, &values, options), 1e-3);
    options.count = 3;
    ck_assert_double_eq(mean_error(&cloud, &constant, options), 0);
    ASSERT_FAILS(bg_count_for_error(context_for(IN_C), &cloud, &values, &options, 1e-12,
                                    &options.count, &error),
                 BG_ERROR_DATA, "even all 500 rows");
}
END_TEST

/* All 5,000 rows are at one place, and a fifth of them are samples. Those have the value 0, as have
 * half of the rows, and the rest have 1. */
START_TEST(samples_at_one_place_share_their_error) {
    bg_points cloud = make_cloud(CLOUD_EQUAL, 5000, 3, 1),
              values = make_cloud(CLOUD_EQUAL, 5000, 1, 1);
    uint64_t *rows = keep(1000, sizeof *rows);
    double *errors = keep(1000, sizeof *errors);
    for (uint64_t row = 0; row < 5000; row++)
        *point_of(&values, row) = (double)(row % 2);
    for (uint64_t index = 0; index < 1000; index++)
        rows[index] = 2 * index;
    ASSERT_SUCCEEDS(bg_local_error(context_for(IN_C), &cloud, &values,
                                   &(bg_subset){rows, NULL, 1000}, errors, &error));
    for (uint64_t index = 0; index < 1000; index++)
        ck_assert_double_eq_tol(errors[index], 0.5, 1e-5);
}
END_TEST

START_TEST(samples_that_miss_all_values_have_the_greatest_error) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 500, 2, 1);
    bg_values values = make_values(&cloud);
    const uint64_t rows[] = {0, 1};
    double errors[2];
    bg_subset sample = {rows, NULL, 2};
    *point_of(&values, 0) = *point_of(&values, 1) = NAN;
    ASSERT_SUCCEEDS(bg_local_error(context_for(IN_C), &cloud, &values, &sample, errors, &error));
    ck_assert_double_eq(errors[0], 1);
    for (int row = 0; row < 500; row++)
        *point_of(&values, row) = NAN;
    ASSERT_FAILS(bg_local_error(context_for(IN_C), &cloud, &values, &sample, errors, &error),
                 BG_ERROR_DATA, "missing in every");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_large_count_meets_the_error_in_full, 0, 2);
    tcase_add_test(tests, samples_at_one_place_share_their_error);
    tcase_add_test(tests, samples_that_miss_all_values_have_the_greatest_error);
    tcase_add_loop_test(tests, the_error_is_the_wasserstein_distance_over_the_range, 0, 2);
    tcase_add_loop_test(tests, the_count_found_meets_the_error_and_a_smaller_one_does_not, 0, 2);
    tcase_add_test(tests, all_rows_or_a_constant_have_no_error);
}
