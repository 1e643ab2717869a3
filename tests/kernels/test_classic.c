/* Classic void-and-cluster, the local error and tracks give the same on every back end. */
#include "support/contexts.h"

START_TEST(classic_rows_and_their_errors_are_the_same) {
    static const cloud_kind KINDS[] = {CLOUD_UNIFORM, CLOUD_CLUSTERED, CLOUD_LATTICE, CLOUD_EQUAL};
    uint64_t size = small_jobs()   ? 140
                    : on_rusticl() ? 2000
                                   : 12000,
             count = small_jobs()   ? 5
                     : on_rusticl() ? 150
                                    : 300;
    for (int index = 0; index < (small_jobs() ? 1 : LENGTH(KINDS)); index++) {
        bg_points cloud = make_cloud(KINDS[index], size, 3, index);
        bg_values values = make_cloud(CLOUD_UNIFORM, size, small_jobs() ? 1 : 2, 9);
        bg_sample_options options = {.size = sizeof options,
                                     .count = count,
                                     .method = BG_METHOD_CLASSIC,
                                     .importance = index == 1 ? values.data : NULL,
                                     .initial = count / 2,
                                     .batch = index == 2 ? 7 : 0};
        double *weights = keep(count, sizeof *weights), *errors = keep(2 * count, sizeof *errors);
        bg_subset sample = {sample_with(IN_C, &cloud, &options, weights), weights, count};
        assert_same_rows(sample_with(_i, &cloud, &options, NULL), sample.indices, count);
        ASSERT_SUCCEEDS(
            bg_local_error(context_for(IN_C), &cloud, &values, &sample, errors, &error));
        ASSERT_SUCCEEDS(
            bg_local_error(context_for(_i), &cloud, &values, &sample, errors + count, &error));
        ck_assert_mem_eq(errors, errors + count, count * sizeof *errors);
    }
    if (small_jobs())
        return;
    enum { ROWS = 9000 };
    uint64_t *ids = keep(ROWS, sizeof *ids);
    double *times = keep(ROWS, sizeof *times);
    for (uint64_t row = 0; row < ROWS; row++) {
        ids[row] = row % 2500;
        times[row] = (double)(row - ids[row]);
    }
    bg_tracks tracks = {make_cloud(CLOUD_CLUSTERED, ROWS, 3, 1), ids, times};
    bg_tracks_options options = {.size = sizeof options, .count = 60, .swaps = 9};
    assert_same_rows((uint64_t *)tracks_with(_i, &tracks, &options),
                     (uint64_t *)tracks_with(IN_C, &tracks, &options), ROWS);
}
END_TEST

void add_tests(TCase *tests) {
    add_device_test(tests, classic_rows_and_their_errors_are_the_same);
}
