/* Farthest points are the same on every back end. The GPU shape finds them in parallel rounds, and
 * the others one by one. */
#include "support/contexts.h"

#include <math.h>

static void assert_same_samples(back_end which, const bg_points *cloud,
                                bg_farthest_options options) {
    const bg_farthest_result *expected = farthest_with(IN_C, cloud, options),
                             *actual = farthest_with(which, cloud, options);
    ck_assert_uint_eq(actual->count, expected->count);
    assert_same_rows(actual->indices, expected->indices, actual->count);
    ck_assert_mem_eq(actual->distances, expected->distances, actual->count * sizeof(double));
    ck_assert_double_eq(actual->radius, expected->radius);
    if (options.with_cells)
        assert_same_rows((const uint64_t *)actual->labels, (const uint64_t *)expected->labels,
                         cloud->count);
}

START_TEST(clouds_give_the_same_sequence) {
    const uint64_t kept[] = {5, 60, 2};
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, small_jobs() ? 70 : 20000, 3, 1);
    assert_same_samples(
        _i, &cloud,
        (bg_farthest_options){
            .count = small_jobs() ? 6 : 3000, .keep = kept, .keep_count = 3, .with_cells = 1});
    if (small_jobs())
        return;
    for (cloud_kind kind = 0; kind < CLOUD_KINDS; kind++) {
        cloud = make_cloud(kind, 700, 3, kind);
        bg_points narrow = as_floats(&cloud);
        assert_same_samples(_i, &narrow, (bg_farthest_options){.count = 700, .seed = kind});
        assert_same_samples(_i, &cloud, (bg_farthest_options){.radius = 0.2});
    }
}
END_TEST

/* The second box leaves points outside. */
START_TEST(periodic_boxes_give_the_same_sequence) {
    const bg_box boxes[] = {{3, 1, {0, 0, 0}, {1, 1, 1}},
                            {3, 1, {0.1, -0.2, 0.3}, {0.8, 1.1, 0.7}}};
    bg_points cloud = make_cloud(CLOUD_UNIFORM, small_jobs() ? 70 : 12000, 3, 1);
    bg_points narrow = as_floats(&cloud), lattice = make_cloud(CLOUD_LATTICE, 700, 3, 2);
    for (const bg_box *box = boxes; box < boxes + LENGTH(boxes); box++) {
        bg_farthest_options options = {.count = small_jobs() ? 6 : 1500, .periodic_box = box};
        assert_same_samples(_i, &narrow, options);
        options.keep = (uint64_t[]){5, 60, 2};
        options.keep_count = 3;
        options.with_cells = 1;
        assert_same_samples(_i, &cloud, options);
        if (!small_jobs())
            assert_same_samples(_i, &lattice,
                                (bg_farthest_options){.count = 700, .periodic_box = box});
    }
}
END_TEST

START_TEST(batches_give_the_same_sequences) {
    bg_points clouds[] = {make_cloud(CLOUD_UNIFORM, 21, 3, 1), make_cloud(CLOUD_EQUAL, 3, 3, 2),
                          make_cloud(CLOUD_LATTICE, 600, 3, 3),
                          make_cloud(CLOUD_UNIFORM, small_jobs() ? 1 : 66000, 3, 4),
                          make_cloud(CLOUD_LINE, 1, 3, 5)};
    const uint64_t counts[] = {10, 3, on_rusticl() ? 60 : 300, 4, 1};
    point_of(clouds, 4)[2] = NAN;
    clouds[2] = as_floats(clouds + 2);
    assert_batch_is_like_its_clouds(_i, &(bg_batch){clouds, small_jobs() ? 2 : 5, counts, NULL}, 3);
}
END_TEST

/* The second is more than the registers of a work-group hold, and takes several launches. */
START_TEST(batches_of_floats_give_the_same_sequences) {
    bool is_slow = small_jobs() || on_rusticl();
    bg_points clouds[] = {make_cloud(CLOUD_HALF_DUPLICATES, small_jobs() ? 4 : 500, 3, 1),
                          make_cloud(CLOUD_CLUSTERED, is_slow ? 140 : 20000, 3, 2)};
    const uint64_t counts[] = {clouds[0].count, is_slow ? 5 : 1100};
    for (int cloud = 0; cloud < LENGTH(clouds); cloud++)
        clouds[cloud] = as_floats(clouds + cloud);
    assert_batch_is_like_its_clouds(_i, &(bg_batch){clouds, 2, counts, (uint64_t[]){3, 99}}, 5);
}
END_TEST

void add_tests(TCase *tests) {
    add_device_test(tests, clouds_give_the_same_sequence);
    add_device_test(tests, periodic_boxes_give_the_same_sequence);
    add_device_test(tests, batches_of_floats_give_the_same_sequences);
    add_device_test(tests, batches_give_the_same_sequences);
}
