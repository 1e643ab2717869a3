/* Entropy, importance and kept rows give the same on every back end. */
#include "support/contexts.h"

#include <math.h>

START_TEST(weighted_samples_are_the_same) {
    uint64_t size = small_jobs() ? 140 : 40000;
    bg_points cloud = make_cloud(CLOUD_HALF_DUPLICATES, size, 3, 1);
    bg_values values = make_cloud(CLOUD_CLUSTERED, size, 1, 2);
    double *importance = keep(2 * size, sizeof *importance);
    bg_entropy_options entropy = {.size = sizeof entropy, .count = size / 40, .bins = 41};
    ASSERT_SUCCEEDS(bg_entropy(context_for(IN_C), &cloud, &values, &entropy, importance, &error));
    ASSERT_SUCCEEDS(
        bg_entropy(context_for(_i), &cloud, &values, &entropy, importance + size, &error));
    assert_same_rows((uint64_t *)importance + size, (uint64_t *)importance, size);

    for (uint64_t row = 0; row < size; row++)
        importance[row] *= exp(12 * point_of(&cloud, row)[1]);
    const uint64_t kept[] = {17, 3, 99}, counts[] = {small_jobs() ? 4 : 40, 1500, 20000};
    for (int index = 0; index < (small_jobs() ? 1 : LENGTH(counts)); index++) {
        bg_sample_options options = {.size = sizeof options,
                                     .count = counts[index],
                                     .importance = importance,
                                     .keep = kept,
                                     .keep_count = index == 1 ? 0 : 2};
        assert_same_rows(sample_with(_i, &cloud, &options, NULL),
                         sample_with(IN_C, &cloud, &options, NULL), options.count);
    }
}
END_TEST

void add_tests(TCase *tests) {
    add_device_test(tests, weighted_samples_are_the_same);
}
