/* A limit on the device's memory changes no result. */
#include "support/contexts.h"

#include <math.h>

static void assert_same_within(back_end which, const bg_points *cloud,
                               const bg_sample_options *options, double share) {
    const uint64_t *expected = sample_with(which, cloud, options, NULL);
    uint64_t limit =
        (uint64_t)(share * (double)bg_context_report(context_for(which))->device_memory);
    uint64_t *rows = keep(options->count, sizeof *rows);
    bg_context *context = open_context(which, limit);
    ASSERT_SUCCEEDS(bg_sample(context, cloud, options, rows, NULL, &error));
    assert_same_rows(rows, expected, options->count);
    const bg_report *report = bg_context_report(context);
    ck_assert_uint_le(report->device_memory, limit);
    if (options->method == BG_METHOD_CLASSIC) {
        ck_assert(report->notice && strstr(report->notice, "MiB"));
        ck_assert_str_eq(report->device, "cpu");
    } else {
        ck_assert_msg(!report->notice, "%s", report->notice);
        ck_assert_uint_gt(report->pieces, 1);
    }
    bg_context_destroy(context);
}

START_TEST(pieces_give_the_same_rows) {
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, on_rusticl() ? 30000 : 200000, 3, 1);
    double *importance = keep(cloud.count, sizeof *importance);
    for (uint64_t row = 0; row < cloud.count; row++)
        importance[row] = exp(3 * point_of(&cloud, row)[0]);
    bg_sample_options options = {.size = sizeof options, .count = cloud.count / 97};
    assert_same_within(_i, &cloud, &options, 0.1);
    assert_same_within(_i, &cloud, &options, 0.7);
    options.importance = importance;
    assert_same_within(_i, &cloud, &options, 0.2);
    options.keep = (const uint64_t[]){7, 29000, 12};
    options.keep_count = 3;
    assert_same_within(_i, &cloud, &options, 0.2);
    cloud.count = 5000;
    assert_same_within(
        _i, &cloud,
        &(bg_sample_options){.size = sizeof options, .count = 50, .method = BG_METHOD_CLASSIC},
        0.1);
}
END_TEST

/* Its one piece cannot be cut, so the steps that do not fit run in C. */
START_TEST(a_job_of_one_bucket_keeps_to_the_limit) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 60, 3, 2);
    bg_sample_options options = {.size = sizeof options, .count = 3};
    uint64_t rows[3];
    bg_context *context = open_context(_i, 2000);
    ASSERT_SUCCEEDS(bg_sample(context, &cloud, &options, rows, NULL, &error));
    assert_same_rows(rows, sample_with(IN_C, &cloud, &options, NULL), 3);
    ck_assert_uint_le(bg_context_report(context)->device_memory, 2000);
    bg_context_destroy(context);
}
END_TEST

START_TEST(a_batch_goes_in_waves_that_fit) {
    bg_points clouds[40];
    uint64_t rows[2][5 * LENGTH(clouds)];
    for (int cloud = 0; cloud < LENGTH(clouds); cloud++)
        clouds[cloud] = make_cloud(CLOUD_UNIFORM, 100, 3, cloud);
    bg_batch batch = {clouds, LENGTH(clouds), NULL, NULL};
    bg_farthest_options options = {.size = sizeof options, .count = 5};
    bg_context *context = open_context(_i, 30000);
    ASSERT_SUCCEEDS(bg_farthest_batch(context_for(IN_C), &batch, &options, rows[0], NULL, &error));
    ASSERT_SUCCEEDS(bg_farthest_batch(context, &batch, &options, rows[1], NULL, &error));
    assert_same_rows(rows[1], rows[0], LENGTH(rows[0]));
    ck_assert_ptr_null(bg_context_report(context)->notice);
    bg_context_destroy(context);
}
END_TEST

void add_tests(TCase *tests) {
    add_device_test(tests, a_job_of_one_bucket_keeps_to_the_limit);
    if (small_jobs())
        return;
    add_device_test(tests, pieces_give_the_same_rows);
    add_device_test(tests, a_batch_goes_in_waves_that_fit);
}
