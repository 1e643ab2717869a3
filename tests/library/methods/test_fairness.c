/* Every row has the chance that it would have in a random sample. */
#include "support/contexts.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

static bg_points make_gaussian(uint64_t count, uint32_t dimensions) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, count, dimensions, 1);
    uint64_t state = 2;
    for (double *value = point_of(&cloud, 0); value < point_of(&cloud, count); value++)
        *value = 0.5 + sqrt(-2 * log(1 - *value)) * cos(2 * M_PI * next_uniform(&state));
    return cloud;
}

static int compare_doubles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

typedef struct tail_case {
    uint32_t dimensions; /* of a Gaussian; 0 for a cube */
    uint64_t count, prefix;
    bg_effort effort;
} tail_case;

enum { TAIL_ROWS = 20000, TAIL_SEEDS = 12 };

static const tail_case TAIL_CASES[] = {
    {3, 400, 400, BG_EFFORT_NORMAL},   {6, 400, 400, BG_EFFORT_NORMAL},
    {8, 400, 400, BG_EFFORT_LOW},      {3, 400, 400, BG_EFFORT_HIGH},
    {0, 400, 400, BG_EFFORT_NORMAL},   {0, 2000, 667, BG_EFFORT_NORMAL},
    {0, 8000, 8000, BG_EFFORT_NORMAL}, {0, 17000, 17000, BG_EFFORT_LOW}};

/* In a cube that is the depth below the nearest face. */
static double *find_remoteness(const bg_points *cloud, bool is_cube) {
    double *remoteness = keep(cloud->count, sizeof *remoteness);
    for (uint64_t row = 0; row < cloud->count; row++) {
        for (uint32_t axis = 0; axis < cloud->dimensions; axis++) {
            double square = pow(point_of(cloud, row)[axis] - 0.5, 2);
            remoteness[row] = is_cube ? fmax(remoteness[row], square) : remoteness[row] + square;
        }
    }
    return remoteness;
}

/* The tolerances are four of random sampling's standard errors. */
START_TEST(tails_and_borders_get_their_share) {
    tail_case own = TAIL_CASES[_i];
    bg_points cloud = own.dimensions ? make_gaussian(TAIL_ROWS, own.dimensions)
                                     : make_cloud(CLOUD_UNIFORM, TAIL_ROWS, 3, 1);
    double *remoteness = find_remoteness(&cloud, !own.dimensions);
    double *sorted =
        memcpy(keep(TAIL_ROWS, sizeof *sorted), remoteness, TAIL_ROWS * sizeof *sorted);
    qsort(sorted, TAIL_ROWS, sizeof *sorted, compare_doubles);
    double mean = 0, variance = 0, squared_error = 0, hundredth = 0, tenth = 0;
    for (int row = 0; row < TAIL_ROWS; row++)
        mean += remoteness[row] / TAIL_ROWS;
    for (int row = 0; row < TAIL_ROWS; row++)
        variance += pow(remoteness[row] - mean, 2) / TAIL_ROWS;
    for (int seed = 0; seed < TAIL_SEEDS; seed++) {
        bg_sample_options options = {
            .size = sizeof options, .count = own.count, .seed = seed, .effort = own.effort};
        const uint64_t *rows = sample_with(IN_C, &cloud, &options, NULL);
        double estimate = 0;
        for (uint64_t index = 0; index < own.prefix; index++) {
            estimate += remoteness[rows[index]] / (double)own.prefix;
            hundredth += remoteness[rows[index]] >= sorted[TAIL_ROWS / 100 * 99];
            tenth += remoteness[rows[index]] >= sorted[TAIL_ROWS / 10 * 9];
        }
        squared_error += pow(estimate - mean, 2) / TAIL_SEEDS;
    }
    double all = TAIL_SEEDS * (double)own.prefix;
    ck_assert_double_eq_tol(hundredth, all / 100, 4 * sqrt(all / 100));
    ck_assert_double_eq_tol(tenth, all / 10, 4 * sqrt(all / 10));
    ck_assert_double_lt(squared_error, variance / (double)own.prefix);
}
END_TEST

/* Counts how often each row is among the first `prefix`, and allows 4.5 standard errors. */
static void assert_chances(const bg_points *cloud, bg_sample_options options, uint64_t prefix,
                           const double *chances, int seeds) {
    double *counts = keep(cloud->count, sizeof *counts);
    options.size = sizeof options;
    for (options.seed = 0; options.seed < (uint64_t)seeds; options.seed++) {
        const uint64_t *rows = sample_with(IN_C, cloud, &options, NULL);
        for (uint64_t index = 0; index < prefix; index++)
            counts[rows[index]]++;
    }
    for (uint64_t row = 0; row < cloud->count; row++) {
        double chance = chances ? chances[row] : (double)prefix / (double)cloud->count;
        ck_assert_double_eq_tol(counts[row] / seeds, chance,
                                4.5 * sqrt(chance * (1 - chance) / seeds) + 1e-9);
    }
}

START_TEST(each_row_has_the_same_chance) {
    static const uint64_t CASES[][2] = {{200, 10}, {200, 37}, {200, 120}, {200, 190},
                                        {3, 2},    {5, 2},    {32, 2},    {50, 1}};
    bg_points cloud = make_cloud(CLOUD_UNIFORM, CASES[_i][0], 2, 3);
    assert_chances(&cloud, (bg_sample_options){.count = CASES[_i][1]}, CASES[_i][1], NULL, 3000);
}
END_TEST

START_TEST(each_row_has_the_same_chance_in_every_prefix) {
    static const uint64_t CASES[][2] = {{7, 1}, {7, 4}, {70, 23}, {70, 69}};
    bg_points cloud = make_cloud(CLOUD_UNIFORM, CASES[_i][0], 2, 4);
    assert_chances(&cloud, (bg_sample_options){.count = cloud.count}, CASES[_i][1], NULL, 3000);
}
END_TEST

START_TEST(a_row_that_deserves_more_than_one_sample_leaves_the_rest_to_the_others) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 3, 2, 5);
    bg_sample_options options = {.count = 2, .importance = (const double[]){0.7, 0.2, 0.1}};
    assert_chances(&cloud, options, 2, (const double[]){1, 2.0 / 3, 1.0 / 3}, 6000);
}
END_TEST

START_TEST(chances_are_in_proportion_to_the_importance) {
    enum { ROWS = 200 };
    bg_points cloud = make_cloud(CLOUD_UNIFORM, ROWS, 2, 6);
    double chances[ROWS], total = 0;
    for (int row = 0; row < ROWS; row++)
        total += chances[row] = _i ? 1 + 19 * (row % 3 == 0) : 1 + 3 * point_of(&cloud, row)[0];
    bg_sample_options options = {.count = _i ? 65 : 20, .importance = chances};
    for (int row = 0; row < ROWS; row++)
        chances[row] *= (double)options.count / total;
    assert_chances(&cloud, options, options.count, chances, 3000);
}
END_TEST

/* Where rows are several candidates each, their copies are moved apart in an order that favours
 * some colours. With a fixed colour, some of these rows would be left out far more often than
 * others. */
START_TEST(the_colour_is_drawn_at_random) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 20, 2, 7);
    assert_chances(&cloud, (bg_sample_options){.count = 19}, 19, NULL, 20000);
}
END_TEST

START_TEST(each_row_is_equally_often_in_each_part) {
    enum { ROWS = 23, PARTS = 5, SEEDS = 3000 };
    bg_points cloud = make_cloud(CLOUD_UNIFORM, ROWS, 2, 8);
    double counts[ROWS][PARTS] = {{0}};
    for (int seed = 0; seed < SEEDS; seed++) {
        const int32_t *parts = parts_with(IN_C, &cloud, PARTS, seed);
        for (int row = 0; row < ROWS; row++)
            counts[row][parts[row]]++;
    }
    for (int cell = 0; cell < ROWS * PARTS; cell++)
        ck_assert_double_eq_tol(counts[cell / PARTS][cell % PARTS] / SEEDS, 0.2,
                                4.5 * sqrt(0.2 * 0.8 / SEEDS));
}
END_TEST

/* Each place has four rows in turn, as a station has seasons; or the rows are a lattice, and the
 * kind is a square of a chessboard. A sampler whose steps kept time with those would take one kind
 * only. */
START_TEST(a_pattern_in_the_rows_does_not_show_in_the_sample) {
    enum { ROWS = 128 * 128, COUNT = ROWS / 64, SEEDS = 40 };
    bg_points cloud = make_cloud(_i ? CLOUD_LATTICE : CLOUD_UNIFORM, ROWS, 2, 9);
    for (int row = 0; row < ROWS && !_i; row++)
        memmove(point_of(&cloud, row), point_of(&cloud, row - row % 4), 2 * sizeof(double));
    double squared_error = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
        const uint64_t *rows = sample_rows(IN_C, &cloud, COUNT, seed);
        double share = 0;
        for (int index = 0; index < COUNT; index++)
            share += (double)((rows[index] + _i * (rows[index] / 128)) % 2) / COUNT;
        squared_error += pow(share - 0.5, 2) / SEEDS;
    }
    ck_assert_double_lt(squared_error, 2 * 0.25 / COUNT);
}
END_TEST

/* Rounding a bucket's strata up then asks more of the likeliest rows than they can give. */
START_TEST(chances_just_below_one_give_distinct_rows) {
    enum { ROWS = 40000 };
    bg_points cloud = make_cloud(CLOUD_UNIFORM, ROWS, 2, 10);
    double *chances = keep(ROWS, sizeof *chances);
    for (int row = 0; row < ROWS; row++)
        chances[row] = row % 2 ? 0.99999 : 0.20001;
    bg_sample_options options = {
        .size = sizeof options, .count = 24000, .seed = _i, .importance = chances};
    const uint64_t *rows = sample_with(IN_C, &cloud, &options, NULL);
    double likely = 0;
    for (int index = 0; index < 24000; index++)
        likely += (double)(rows[index] % 2);
    ck_assert_double_eq_tol(likely, 20000, 10);
}
END_TEST

/* Nearly all the mass is in 300 rows of one corner. Buckets that followed the rows would hold a
 * fraction of a sample each, and rounding those would take chance from the lone row. */
START_TEST(a_lone_likely_row_keeps_its_chance_among_many_unlikely_ones) {
    enum { ROWS = 20000, SEEDS = 1200 };
    bg_points cloud = make_cloud(CLOUD_UNIFORM, ROWS, 2, 11);
    double *chances = keep(ROWS, sizeof *chances), found = 0;
    for (int row = 0; row < ROWS; row++)
        chances[row] = row < 300 ? 258.5 / 300 : 0.6 / (ROWS - 301);
    for (int value = 0; value < 2 * 300; value++)
        point_of(&cloud, 0)[value] *= 0.01;
    point_of(&cloud, 300)[0] = point_of(&cloud, 300)[1] = chances[300] = 0.9;
    bg_sample_options options = {.size = sizeof options,
                                 .count = 260,
                                 .importance = chances,
                                 .effort = BG_EFFORT_LOW,
                                 .order = BG_ORDER_INPUT};
    uint64_t rows[260];
    for (; options.seed < SEEDS; options.seed++) {
        ASSERT_SUCCEEDS(bg_sample(context_for(IN_C), &cloud, &options, rows, NULL, &error));
        for (int index = 0; index < 260; index++)
            found += rows[index] == 300;
    }
    ck_assert_double_eq_tol(found / SEEDS, 0.9, 4 * sqrt(0.9 * 0.1 / SEEDS));
}
END_TEST

START_TEST(importances_too_small_for_a_normal_double_keep_their_ratio) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 4, 2, 12);
    const double unit = _i ? DBL_TRUE_MIN : 1e-310;
    bg_sample_options options = {.count = 2,
                                 .importance = (const double[]){1, unit, unit, 2 * unit}};
    assert_chances(&cloud, options, 2, (const double[]){1, 0.25, 0.25, 0.5}, 2000);
}
END_TEST

START_TEST(the_analysis_shows_a_sample_that_shuns_the_tails) {
    bg_points cloud = make_gaussian(TAIL_ROWS, 3), chosen = make_cloud(CLOUD_EQUAL, 5000, 3, 0);
    const double *remoteness = find_remoteness(&cloud, false);
    const uint64_t *rows = sample_rows(IN_C, &cloud, 5000, 0);
    chosen.count = 0;
    for (int index = 0; index < 5000; index++)
        if (!_i || remoteness[rows[index]] < 9) /* which leaves out the outermost 2.9% */
            memcpy(point_of(&chosen, chosen.count++), point_of(&cloud, rows[index]),
                   3 * sizeof(double));
    bg_coverage found = {.size = sizeof found};
    ASSERT_SUCCEEDS(bg_measure_coverage(context_for(IN_C), &cloud, &chosen, &found, &error));
    ck_assert_double_eq_tol(found.outer_hundredth, _i ? 0 : 1, 0.2);
    ck_assert_double_eq_tol(found.outer_tenth, _i ? 0.73 : 1, 0.06);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, tails_and_borders_get_their_share, 0, LENGTH(TAIL_CASES));
    tcase_add_loop_test(tests, each_row_has_the_same_chance, 0, 8);
    tcase_add_loop_test(tests, each_row_has_the_same_chance_in_every_prefix, 0, 4);
    tcase_add_test(tests, a_row_that_deserves_more_than_one_sample_leaves_the_rest_to_the_others);
    tcase_add_loop_test(tests, chances_are_in_proportion_to_the_importance, 0, 2);
    tcase_add_test(tests, the_colour_is_drawn_at_random);
    tcase_add_test(tests, each_row_is_equally_often_in_each_part);
    tcase_add_loop_test(tests, a_pattern_in_the_rows_does_not_show_in_the_sample, 0, 2);
    tcase_add_loop_test(tests, chances_just_below_one_give_distinct_rows, 0, 3);
    tcase_add_test(tests, a_lone_likely_row_keeps_its_chance_among_many_unlikely_ones);
    tcase_add_loop_test(tests, importances_too_small_for_a_normal_double_keep_their_ratio, 0, 2);
    tcase_add_loop_test(tests, the_analysis_shows_a_sample_that_shuns_the_tails, 0, 2);
}
