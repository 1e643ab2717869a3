/* Sampling groups of rows, each on its own. */
#include "support/contexts.h"

#include <math.h>

enum { ROWS = 3000, GROUPS = 5 };

/* Groups of 2,500, 450, 45 and 1 rows, one without any, and 4 rows that are left out. */
static bg_groups make_groups(void) {
    int32_t *labels = keep(ROWS, sizeof *labels);
    for (int row = 0; row < ROWS; row++) {
        int place = row * 7 % ROWS;
        labels[row] = place < 4 ? -1 : (place >= 2504) + (place >= 2954) + 2 * (place >= 2999);
    }
    return (bg_groups){sizeof(bg_groups), labels, .group_count = GROUPS};
}

typedef struct outcome {
    uint64_t rows[ROWS], count, counts[GROUPS];
    double weights[ROWS], totals[GROUPS];
} outcome;

static const outcome *sample_groups(const bg_points *cloud, bg_groups groups,
                                    bg_sample_options options) {
    static outcome found;
    found = (outcome){0};
    options.size = sizeof options;
    ASSERT_SUCCEEDS(bg_sample_groups(context_for(IN_C), cloud, &groups, &options, found.rows,
                                     found.weights, &found.count, &error));
    assert_distinct_rows(found.rows, found.count, cloud->count);
    for (uint64_t index = 0; index < found.count; index++) {
        int32_t label = groups.labels[found.rows[index]];
        ck_assert_int_ge(label, 0);
        found.counts[label]++;
        found.totals[label] += found.weights[index];
    }
    return &found;
}

static const double SIZES[GROUPS] = {2500, 450, 45, 0, 1};

START_TEST(groups_share_the_count_and_keep_their_totals) {
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, ROWS, 2, 1);
    bg_groups groups = make_groups();
    const outcome *found =
        sample_groups(&cloud, groups, (bg_sample_options){.count = 301, .seed = (uint64_t)_i});
    ck_assert_uint_eq(found->count, 301);
    for (int group = 0; group < GROUPS; group++) {
        ck_assert_double_lt(fabs((double)found->counts[group] - SIZES[group] * 300 / 2995), 1);
        ck_assert_double_eq_tol(found->totals[group], SIZES[group], 1e-6);
    }
    int second = 0;
    for (int index = 0; index < 100; index++)
        second += groups.labels[found->rows[index]] == 1;
    ck_assert(second >= 14 && second <= 16);
}
END_TEST

START_TEST(each_group_can_have_the_count) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, ROWS, 3, 1);
    bg_groups groups = make_groups();
    groups.each = 1;
    const outcome *found =
        sample_groups(&cloud, groups, (bg_sample_options){.count = 100, .order = BG_ORDER_INPUT});
    for (int group = 0; group < GROUPS; group++)
        ck_assert_uint_eq(found->counts[group], (uint64_t)fmin(SIZES[group], 100));
    for (uint64_t index = 1; index < found->count; index++)
        ck_assert_uint_gt(found->rows[index], found->rows[index - 1]);
}
END_TEST

START_TEST(kept_rows_come_first_and_importance_sets_the_shares) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, ROWS, 2, 1);
    bg_groups groups = make_groups();
    double *importance = keep(ROWS, sizeof *importance);
    for (int row = 0; row < ROWS; row++)
        importance[row] = groups.labels[row] == 1 ? 2500.0 / 450 : groups.labels[row] == 0;
    const uint64_t kept[] = {425, 10, 400, 9}; /* of the groups 2, 0, 1 and 0 */
    const outcome *found = sample_groups(
        &cloud, groups,
        (bg_sample_options){.count = 101, .importance = importance, .keep = kept, .keep_count = 4});
    assert_same_rows(found->rows, kept, 4);
    ck_assert_mem_eq(found->counts, ((uint64_t[]){50, 50, 1, 0, 0}), sizeof found->counts);
}
END_TEST

/* With fewer samples than groups, and with more, a row's weight is 1 on average. */
START_TEST(weights_are_unbiased) {
    enum { FEW = 60, SEEDS = 4000 };
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, FEW, 2, 3);
    int32_t labels[FEW];
    double means[FEW] = {0};
    for (int row = 0; row < FEW; row++)
        labels[row] = row < 40 ? 0 : row % 4 + 1;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        const outcome *found =
            sample_groups(&cloud, (bg_groups){sizeof(bg_groups), labels, .group_count = GROUPS},
                          (bg_sample_options){.count = _i ? 14 : 4, .seed = seed});
        for (uint64_t index = 0; index < found->count; index++)
            means[found->rows[index]] += found->weights[index] / SEEDS;
    }
    for (int row = 0; row < FEW; row++)
        ck_assert_double_eq_tol(means[row], 1, _i ? 0.14 : 0.26);
}
END_TEST

START_TEST(a_large_group_is_sampled_as_it_would_be_alone) {
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, 40000, 3, 1);
    bg_groups groups = {sizeof groups, keep(cloud.count, sizeof(int32_t)), .group_count = 2};
    bg_sample_options options = {.size = sizeof options, .count = 4000};
    uint64_t *rows = keep(options.count, sizeof *rows), count = 0;
    memset((void *)groups.labels, 0, cloud.count * sizeof(int32_t));
    ASSERT_SUCCEEDS(bg_sample_groups(context_for(CPU_SHAPE), &cloud, &groups, &options, rows, NULL,
                                     &count, &error));
    ck_assert(!has_opencl() || bg_context_report(context_for(CPU_SHAPE))->launches > 0);
    assert_same_rows(rows, sample_rows(IN_C, &cloud, options.count, 0), count);
}
END_TEST

START_TEST(wrong_labels_and_counts_are_refused) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, ROWS, 2, 1);
    bg_groups groups = make_groups();
    bg_sample_options options = {.size = sizeof options, .count = ROWS};
    uint64_t rows[ROWS], count = 0;
    ASSERT_FAILS(
        bg_sample_groups(context_for(IN_C), &cloud, &groups, &options, rows, NULL, &count, &error),
        BG_ERROR_DATA, "from 2996 usable rows");
    groups.group_count = 3;
    ASSERT_FAILS(
        bg_sample_groups(context_for(IN_C), &cloud, &groups, &options, rows, NULL, &count, &error),
        BG_ERROR_DATA, "label 4");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, groups_share_the_count_and_keep_their_totals, 0, 8);
    tcase_add_test(tests, each_group_can_have_the_count);
    tcase_add_test(tests, kept_rows_come_first_and_importance_sets_the_shares);
    tcase_add_loop_test(tests, weights_are_unbiased, 0, 2);
    tcase_add_test(tests, a_large_group_is_sampled_as_it_would_be_alone);
    tcase_add_test(tests, wrong_labels_and_counts_are_refused);
}
