/* The contract of bluegrain.h. */
#include "support/contexts.h"

#include <math.h>
#include <stdlib.h>

static bg_context *create(bg_context_options options) {
    bg_context *context = NULL;
    options.size = sizeof options;
    ASSERT_SUCCEEDS(bg_context_create(&options, &context, &error));
    return context;
}

static bg_status sample(bg_context *context, const bg_points *cloud, uint64_t count, uint64_t *rows,
                        bg_error *error) {
    bg_sample_options options = {.size = sizeof options, .count = count};
    return bg_sample(context, cloud, &options, rows, NULL, error);
}

START_TEST(types_strides_and_alignment_do_not_matter) {
    enum { COUNT = 999, ROW = 17 };
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, COUNT, 3, 1);
    char *packed = keep(COUNT, ROW);
    double *by_axis = keep(COUNT * 3, sizeof *by_axis);
    for (uint64_t row = 0; row < COUNT; row++) {
        for (uint64_t axis = 0; axis < 3; axis++) {
            float value = (float)point_of(&cloud, row)[axis];
            memcpy(packed + row * ROW + 1 + axis * sizeof value, &value, sizeof value);
            point_of(&cloud, row)[axis] = by_axis[axis * COUNT + COUNT - 1 - row] = value;
        }
    }
    uint64_t *expected = sample_rows(IN_C, &cloud, 50, 7);
    bg_points unaligned = {packed + 1, BG_F32, COUNT, 3, ROW, 0};
    bg_points reversed = {by_axis + COUNT - 1, BG_F64, COUNT, 3, -8, COUNT * 8};
    assert_same_rows(sample_rows(IN_C, &unaligned, 50, 7), expected, 50);
    assert_same_rows(sample_rows(IN_C, &reversed, 50, 7), expected, 50);
    ck_assert_mem_ne(sample_rows(IN_C, &cloud, 50, 8), expected, 50 * sizeof *expected);
}
END_TEST

START_TEST(rows_that_are_not_finite_are_skipped_and_counted) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 300, 3, 1);
    for (uint64_t row = 0; row < 300; row += 3)
        point_of(&cloud, row)[row / 3 % 3] = row % 2 ? NAN : -INFINITY;
    uint64_t usable = 0, rows[201];
    double weights[200], total = 0;
    ASSERT_SUCCEEDS(bg_count_usable(context_for(IN_C), &cloud, &usable, &error));
    ck_assert_uint_eq(usable, 200);
    bg_sample_options options = {.size = sizeof options, .count = _i ? 200 : 30};
    ASSERT_SUCCEEDS(bg_sample(context_for(IN_C), &cloud, &options, rows, weights, &error));
    ck_assert_uint_eq(bg_context_report(context_for(IN_C))->skipped, 100);
    for (uint64_t index = 0; index < options.count; index++) {
        ck_assert_uint_ne(rows[index] % 3, 0);
        total += weights[index];
    }
    ck_assert_double_eq_tol(total, 200, 1e-9);
    ASSERT_FAILS(sample(context_for(IN_C), &cloud, 201, rows, &error), BG_ERROR_DATA,
                 "201 samples from 200 usable rows");
}
END_TEST

START_TEST(wrong_arguments_are_refused) {
    bg_context *context = context_for(IN_C);
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 10, 3, 1), wrong = cloud;
    uint64_t rows[10];
    ASSERT_FAILS(sample(context, &cloud, 0, rows, &error), BG_ERROR_ARGUMENT, "at least 1");
    ASSERT_FAILS(sample(context, &cloud, 1, NULL, &error), BG_ERROR_ARGUMENT, "indices");
    ASSERT_FAILS(sample(context, NULL, 1, rows, &error), BG_ERROR_ARGUMENT, "points");
    ASSERT_FAILS(sample(NULL, &cloud, 1, rows, &error), BG_ERROR_ARGUMENT, "context");
    wrong.dimensions = 9;
    ASSERT_FAILS(sample(context, &wrong, 1, rows, &error), BG_ERROR_ARGUMENT, "not 9");
    wrong = (bg_points){.data = rows, .count = 1, .dimensions = 1};
    ASSERT_FAILS(sample(context, &wrong, 1, rows, &error), BG_ERROR_ARGUMENT, "BG_F32");
    wrong = (bg_points){.type = BG_F32, .dimensions = 1};
    ASSERT_FAILS(sample(context, &wrong, 1, rows, &error), BG_ERROR_DATA, "0 usable");
    ck_assert_int_eq(sample(context, &cloud, 11, rows, NULL), BG_ERROR_DATA);
}
END_TEST

START_TEST(options_of_a_newer_header_work_unless_they_ask_for_more) {
    struct {
        bg_sample_options known;
        uint64_t added;
    } newer = {.known = {.size = sizeof newer, .count = 5}};
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 100, 3, 1);
    bg_context *context = context_for(IN_C);
    uint64_t rows[5];
    ASSERT_SUCCEEDS(bg_sample(context, &cloud, &newer.known, rows, NULL, &error));
    assert_same_rows(rows, sample_rows(IN_C, &cloud, 5, 0), 5);
    newer.added = 1;
    ASSERT_FAILS(bg_sample(context, &cloud, &newer.known, rows, NULL, &error), BG_ERROR_ARGUMENT,
                 "does not have");
    newer.known.size = 0;
    ASSERT_FAILS(bg_sample(context, &cloud, &newer.known, rows, NULL, &error), BG_ERROR_ARGUMENT,
                 "sizeof(bg_sample_options)");
}
END_TEST

typedef struct watcher {
    int calls, cancel_at;
    double fraction;
} watcher;

static int watch(void *user, const char *stage, double fraction) {
    watcher *self = user;
    ck_assert(stage[0] && fraction >= self->fraction && fraction <= 1);
    self->fraction = fraction;
    return ++self->calls == self->cancel_at;
}

START_TEST(progress_rises_to_one_and_can_cancel_at_any_call) {
    watcher seen = {0};
    bg_context *context =
        create((bg_context_options){.device = _i && has_opencl() ? "opencl" : "cpu",
                                    .progress = watch,
                                    .progress_user = &seen});
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 2000, 3, 1);
    uint64_t rows[40];
    ASSERT_SUCCEEDS(sample(context, &cloud, 40, rows, &error)); /* which also compiles */
    seen = (watcher){0};
    ASSERT_SUCCEEDS(sample(context, &cloud, 40, rows, &error));
    ck_assert_double_eq(seen.fraction, 1);
    ck_assert_int_gt(seen.calls, 5);
    for (int call = seen.calls; call > 0; call--) {
        seen = (watcher){.cancel_at = call};
        ASSERT_FAILS(sample(context, &cloud, 40, rows, &error), BG_ERROR_CANCELLED, "cancelled");
        ck_assert_int_eq(seen.calls, call);
    }
    seen = (watcher){0};
    ASSERT_SUCCEEDS(sample(context, &cloud, 40, rows, &error));
    assert_same_rows(rows, sample_rows(IN_C, &cloud, 40, 0), 40);
    bg_context_destroy(context);
}
END_TEST

START_TEST(threads_do_not_change_the_rows) {
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, 300000, 3, 1);
    uint64_t *rows = keep(3000, sizeof *rows);
    bg_context *context = create((bg_context_options){.device = "cpu", .threads = _i ? 7 : 1});
    ASSERT_SUCCEEDS(sample(context, &cloud, 3000, rows, &error));
    assert_same_rows(rows, sample_rows(IN_C, &cloud, 3000, 0), 3000);
    bg_context_destroy(context);
}
END_TEST

START_TEST(a_device_that_is_asked_for_is_used_or_refused) {
    bg_context *context = NULL;
    bg_context_options options = {.size = sizeof options, .device = "opencl:999"};
    ASSERT_FAILS(bg_context_create(&options, &context, &error), BG_ERROR_DEVICE,
                 has_opencl() ? "opencl:999" : "OpenCL");
    ck_assert_ptr_null(context);
    static const char *const WRONG[] = {"gpu", "opencl:", "opencl:-1", "opencl:0x", ""};
    for (int index = 0; index < LENGTH(WRONG); index++) {
        options.device = WRONG[index];
        ASSERT_FAILS(bg_context_create(&options, &context, &error), BG_ERROR_ARGUMENT, "no device");
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, types_strides_and_alignment_do_not_matter);
    tcase_add_loop_test(tests, rows_that_are_not_finite_are_skipped_and_counted, 0, 2);
    tcase_add_test(tests, wrong_arguments_are_refused);
    tcase_add_test(tests, options_of_a_newer_header_work_unless_they_ask_for_more);
    tcase_add_loop_test(tests, progress_rises_to_one_and_can_cancel_at_any_call, 0, 2);
    tcase_add_loop_test(tests, threads_do_not_change_the_rows, 0, 2);
    tcase_add_test(tests, a_device_that_is_asked_for_is_used_or_refused);
}
