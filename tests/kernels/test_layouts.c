/* A GPU reads a caller's points itself, however they lie in memory and whatever they hold. */
#include "support/contexts.h"

#include <math.h>

static void assert_same_as_in_c(back_end which, const bg_points *cloud, uint64_t count) {
    assert_same_rows(sample_rows(which, cloud, count, 1), sample_rows(IN_C, cloud, count, 1),
                     count);
    uint64_t skipped = bg_context_report(context_for(IN_C))->skipped;
    ck_assert_uint_eq(bg_context_report(context_for(which))->skipped, skipped);
    bg_farthest_options options = {.count = count < 50 ? count : 50, .seed = 2};
    const bg_farthest_result *actual = farthest_with(which, cloud, options),
                             *expected = farthest_with(IN_C, cloud, options);
    assert_same_rows(actual->indices, expected->indices, options.count);
    ck_assert_mem_eq(actual->distances, expected->distances, options.count * sizeof(double));
}

/* A copy of packed floats in which a value lies at `first` plus its row and axis times the strides.
 */
static bg_points laid_out(const bg_points *packed, ptrdiff_t first, ptrdiff_t stride,
                          ptrdiff_t axis_stride) {
    char *bytes = (char *)keep(packed->count + 1, 64) + first;
    for (ptrdiff_t row = 0; row < (ptrdiff_t)packed->count; row++)
        for (ptrdiff_t axis = 0; axis < 3; axis++)
            memcpy(bytes + row * stride + axis * axis_stride,
                   (const float *)packed->data + 3 * row + axis, sizeof(float));
    return (bg_points){bytes, BG_F32, packed->count, 3, stride, axis_stride};
}

START_TEST(strides_change_nothing) {
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, small_jobs() ? 9 : 3001, 3, 1);
    ptrdiff_t rows = (ptrdiff_t)cloud.count;
    cloud = as_floats(&cloud);
    const ptrdiff_t layouts[][3] = {{0, 4, 4 * rows},    {1, 15, 4},          {0, 12, 4},
                                    {2, 20, 4},          {0, 60, 8},          {8, 12, -4},
                                    {12 * rows, -12, 4}, {0, 4, 4 * rows + 8}};
    for (int index = 0; index < (small_jobs() ? 2 : LENGTH(layouts)); index++) {
        bg_points copy = laid_out(&cloud, layouts[index][0], layouts[index][1], layouts[index][2]);
        assert_same_as_in_c(_i, &copy, cloud.count / 30 + 2);
    }
}
END_TEST

/* The rows are enough for several buckets, and then so many for a sample that they are thinned. */
START_TEST(unusable_rows_and_strays_change_nothing) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, small_jobs() ? 20 : 40000, 3, 2);
    for (uint64_t row = 0; row < cloud.count; row += 3)
        point_of(&cloud, row)[row % 9 / 3] = row % 2 ? NAN : -INFINITY;
    point_of(&cloud, 4)[1] = 1e12;
    point_of(&cloud, 5)[0] = -3e7;
    bg_points narrow = as_floats(&cloud);
    assert_same_as_in_c(_i, &narrow, cloud.count / 50 + 2);
    if (small_jobs())
        return;
    assert_same_as_in_c(_i, &cloud, 600);
    assert_same_as_in_c(_i, &narrow, 3);
}
END_TEST

START_TEST(any_magnitude_changes_nothing) {
    static const double SCALES[][2] = {
        {1e-42, 0}, {3e38, -1e38}, {200, 5e6}, {1e-300, 0}, {1e308, 0}};
    for (int index = 0; index < LENGTH(SCALES); index++) {
        bg_points cloud = make_cloud(CLOUD_CLUSTERED, 2000, 3, 3);
        for (uint64_t value = 0; value < 3 * cloud.count; value++)
            point_of(&cloud, 0)[value] =
                point_of(&cloud, 0)[value] * SCALES[index][0] + SCALES[index][1];
        assert_same_as_in_c(_i, &cloud, 100);
        if (index >= 3)
            continue;
        cloud = as_floats(&cloud);
        assert_same_as_in_c(_i, &cloud, 100);
    }
}
END_TEST

START_TEST(a_cloud_without_usable_rows_is_refused) {
    const float values[] = {NAN, 0, 0};
    uint64_t row = 0;
    bg_farthest_result *result = NULL;
    for (uint64_t count = 0; count < 2; count++) {
        bg_points cloud = {values, BG_F32, count, 3, 0, 0};
        ASSERT_FAILS(bg_sample(context_for(_i), &cloud,
                               &(bg_sample_options){.size = sizeof(bg_sample_options), .count = 1},
                               &row, NULL, &error),
                     BG_ERROR_DATA, "0 usable rows");
        ASSERT_FAILS(bg_farthest_cloud(
                         context_for(_i), &cloud,
                         &(bg_farthest_options){.size = sizeof(bg_farthest_options), .count = 1},
                         &result, &error),
                     BG_ERROR_DATA, "no usable rows");
    }
}
END_TEST

void add_tests(TCase *tests) {
    add_device_test(tests, strides_change_nothing);
    add_device_test(tests, unusable_rows_and_strays_change_nothing);
    add_device_test(tests, a_cloud_without_usable_rows_is_refused);
    if (!small_jobs())
        add_device_test(tests, any_magnitude_changes_nothing);
}
