/* Sampling in a periodic box. */
#include "support/contexts.h"

static const bg_box SLAB = {3, 1, {0, 0, 0}, {1, 1, 0.5}};

START_TEST(devices_choose_the_same_rows) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, small_jobs() ? 300 : 30000, 3, 1);
    bg_sample_options options = {
        .size = sizeof options, .count = cloud.count / 10, .periodic_box = &SLAB};
    assert_same_rows(sample_with((back_end)_i, &cloud, &options, NULL),
                     sample_with(IN_C, &cloud, &options, NULL), options.count);
}
END_TEST

START_TEST(any_count_gives_distinct_rows) {
    bg_points cloud = make_cloud((cloud_kind)_i, 300, 3, 1);
    for (uint64_t count = 1; count <= cloud.count; count += 1 + count / 2) {
        bg_sample_options options = {.size = sizeof options, .count = count, .periodic_box = &SLAB};
        assert_distinct_rows(sample_with(IN_C, &cloud, &options, NULL), count, cloud.count);
    }
}
END_TEST

START_TEST(a_box_that_does_not_suit_is_refused) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 100, 2, 1);
    bg_sample_options options = {.size = sizeof options, .count = 5, .periodic_box = &SLAB};
    uint64_t rows[5];
    ASSERT_FAILS(bg_sample(context_for(IN_C), &cloud, &options, rows, NULL, &error),
                 BG_ERROR_ARGUMENT, "2 axes");
    options.periodic_box = &(bg_box){2, 1, {0, 1}, {1, 1}};
    ASSERT_FAILS(bg_sample(context_for(IN_C), &cloud, &options, rows, NULL, &error),
                 BG_ERROR_ARGUMENT, "must rise");
    options.method = BG_METHOD_CLASSIC;
    ASSERT_FAILS(bg_sample(context_for(IN_C), &cloud, &options, rows, NULL, &error),
                 BG_ERROR_ARGUMENT, "default method");
}
END_TEST

void add_tests(TCase *tests) {
    add_device_test(tests, devices_choose_the_same_rows);
    tcase_add_loop_test(tests, any_count_gives_distinct_rows, 0, CLOUD_KINDS);
    tcase_add_test(tests, a_box_that_does_not_suit_is_refused);
}
