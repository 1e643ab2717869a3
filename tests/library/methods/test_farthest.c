/* Farthest points of clouds, and nearest sites, against brute force in doubles. */
#include "support/contexts.h"

#include <math.h>

/* Returns each row's distance to the nearest sample. */
static const double *assert_greedy(const bg_points *cloud, const bg_farthest_result *samples,
                                   uint64_t kept) {
    double *nearest = keep(cloud->count, sizeof *nearest), farthest = INFINITY;
    for (uint64_t row = 0; row < cloud->count; row++)
        nearest[row] = isnan(distance2(cloud, row, row)) ? NAN : INFINITY;
    for (uint64_t index = 0; index < samples->count; index++) {
        double own = nearest[samples->indices[index]], stated = samples->distances[index];
        if (!(index < kept || own >= farthest * (1 - 1e-6)) ||
            !(own == stated || fabs(own - stated) <= 1e-6 * own))
            ck_abort_msg("sample %d is at %g, said to be %g, of %g", (int)index, own, stated,
                         farthest);
        farthest = 0;
        for (uint64_t row = 0; row < cloud->count; row++) {
            double distance = sqrt(distance2(cloud, row, samples->indices[index]));
            nearest[row] = distance < nearest[row] ? distance : nearest[row];
            farthest = fmax(farthest, nearest[row]);
        }
    }
    ck_assert_double_le(fabs(samples->radius - farthest), 1e-6 * farthest);
    return nearest;
}

START_TEST(every_pick_is_the_farthest_until_no_row_is_left) {
    uint32_t dimensions = 1 + (uint32_t)_i % BG_MAX_DIMENSIONS;
    bg_points cloud =
        make_cloud(_i % CLOUD_KINDS, 1 + 37 * (uint64_t)_i * (_i % 3 + 1), dimensions, _i);
    const bg_farthest_result *samples =
        farthest_with(IN_C, &cloud, (bg_farthest_options){.count = cloud.count, .seed = _i});
    ck_assert_uint_eq(samples->count, cloud.count);
    assert_greedy(&cloud, samples, 1);
}
END_TEST

START_TEST(detail_survives_offsets_strays_and_any_scale) {
    static const double SCALES[] = {1e-3, 1, 1, 1e-140, 1e140}, OFFSETS[] = {5e6, 0, 0, 0, 0};
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, 1500, 3, 2);
    for (uint64_t index = 0; index < 3 * cloud.count; index++)
        point_of(&cloud, 0)[index] = point_of(&cloud, 0)[index] * SCALES[_i] + OFFSETS[_i];
    point_of(&cloud, 9)[1] = _i == 1 ? 1e15 : NAN;
    for (uint64_t row = 0; _i == 2 && row < 400; row++)
        point_of(&cloud, row)[0] += 1000;
    assert_greedy(&cloud, farthest_with(IN_C, &cloud, (bg_farthest_options){.count = 1400}), 1);
}
END_TEST

START_TEST(floats_give_the_same_rows_as_the_doubles_that_equal_them) {
    bg_points cloud = make_cloud(CLOUD_LATTICE, 3000, 3, 0), narrow = as_floats(&cloud);
    for (uint64_t index = 0; index < 3 * cloud.count; index++)
        point_of(&cloud, 0)[index] = ((const float *)narrow.data)[index];
    const bg_farthest_result *samples =
        farthest_with(IN_C, &narrow, (bg_farthest_options){.count = 900});
    assert_greedy(&cloud, samples, 1);
    assert_same_rows(farthest_with(IN_C, &cloud, (bg_farthest_options){.count = 900})->indices,
                     samples->indices, 900);
}
END_TEST

START_TEST(a_radius_stops_at_the_first_cover) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 4000, 2, 3);
    const bg_farthest_result *samples =
        farthest_with(IN_C, &cloud, (bg_farthest_options){.radius = 0.05});
    assert_greedy(&cloud, samples, 1);
    ck_assert(samples->radius <= 0.05 && samples->distances[samples->count - 1] > 0.05);
    ck_assert_uint_eq(
        farthest_with(IN_C, &cloud, (bg_farthest_options){.radius = 0.05, .count = 9})->count, 9);
    ck_assert_uint_eq(
        farthest_with(IN_C, &cloud, (bg_farthest_options){.radius = 0.05, .count = 9000})->count,
        samples->count);
}
END_TEST

START_TEST(kept_rows_come_first_and_a_run_can_be_resumed) {
    bg_points cloud = make_cloud(CLOUD_HALF_DUPLICATES, 2000, 3, 4);
    const uint64_t rows[] = {7, 1999, 8, 0, 1000};
    const bg_farthest_result *samples = farthest_with(
        IN_C, &cloud, (bg_farthest_options){.count = 1500, .keep = rows, .keep_count = 5});
    assert_same_rows(samples->indices, rows, 5);
    assert_greedy(&cloud, samples, 5);
    const bg_farthest_result *resumed = farthest_with(
        IN_C, &cloud,
        (bg_farthest_options){.count = 1500, .keep = samples->indices, .keep_count = 600});
    assert_same_rows(resumed->indices, samples->indices, 1500);
    ck_assert_mem_eq(resumed->distances, samples->distances, 1500 * sizeof(double));
}
END_TEST

START_TEST(labels_name_the_nearest_sample) {
    bg_points cloud = make_cloud(_i, 3000, 2, 5);
    point_of(&cloud, 11)[0] = INFINITY;
    const bg_farthest_result *samples =
        farthest_with(IN_C, &cloud, (bg_farthest_options){.count = 700, .with_cells = 1});
    const double *nearest = assert_greedy(&cloud, samples, 1);
    ck_assert(samples->labels[11] == -1 && isinf(samples->field[11]));
    for (uint64_t row = 12; row < cloud.count; row++) {
        ck_assert_double_le(sqrt(distance2(&cloud, row, samples->indices[samples->labels[row]])),
                            nearest[row] * (1 + 1e-6));
        ck_assert_double_le(fabs(samples->field[row] - nearest[row]), 1e-6 * nearest[row]);
    }
    for (int64_t index = 0; index < 700; index++)
        ck_assert_int_eq(samples->labels[samples->indices[index]], index);
}
END_TEST

static double image_distance(const bg_points *cloud, const bg_box *box, uint64_t a, uint64_t b) {
    double sum = 0;
    for (uint32_t axis = 0; axis < cloud->dimensions; axis++) {
        double gap = remainder(point_of(cloud, a)[axis] - point_of(cloud, b)[axis],
                               box->high[axis] - box->low[axis]);
        sum += gap * gap;
    }
    return sqrt(sum);
}

/* With cells. `slack` is a float's precision of the box's sides. */
static void assert_greedy_in_box(const bg_points *cloud, bg_farthest_options options,
                                 double slack) {
    const bg_box *box = options.periodic_box;
    options.with_cells = 1;
    const bg_farthest_result *samples = farthest_with(IN_C, cloud, options);
    double *nearest = keep(cloud->count, sizeof *nearest), farthest = INFINITY;
    for (uint64_t row = 0; row < cloud->count; row++)
        nearest[row] = isnan(distance2(cloud, row, row)) ? NAN : INFINITY;
    for (uint64_t index = 0; index < samples->count; index++) {
        double own = nearest[samples->indices[index]], stated = samples->distances[index];
        if (!(index < options.keep_count || own >= farthest - slack) ||
            !(own == stated || fabs(own - stated) <= slack))
            ck_abort_msg("sample %d is at %g, said to be %g, of %g", (int)index, own, stated,
                         farthest);
        farthest = 0;
        for (uint64_t row = 0; row < cloud->count; row++) {
            double distance = image_distance(cloud, box, row, samples->indices[index]);
            nearest[row] = distance < nearest[row] ? distance : nearest[row];
            farthest = fmax(farthest, nearest[row]);
        }
    }
    ck_assert_double_le(fabs(samples->radius - farthest), slack);
    for (uint64_t row = 0; row < cloud->count; row++) {
        int64_t label = samples->labels[row];
        ck_assert((label < 0) == isnan(nearest[row]));
        ck_assert(label < 0 || (fabs(samples->field[row] - nearest[row]) <= slack &&
                                image_distance(cloud, box, row, samples->indices[label]) <=
                                    nearest[row] + slack));
    }
}

/* Every kind of cloud in 1 to 6 dimensions: as doubles far from the origin, as floats, and with
 * points outside the box. */
START_TEST(distances_wrap_around_a_periodic_box) {
    bg_points cloud = make_cloud(_i % CLOUD_KINDS, 1200, 1 + (uint32_t)(_i + _i / 6) % 6, _i);
    bg_box box = {.dimensions = cloud.dimensions};
    int variant = _i / 6;
    for (uint32_t axis = 0; axis < box.dimensions; axis++) {
        double side = 1 + 0.3 * axis, low = variant ? -0.25 : 5e6;
        box.low[axis] = low;
        box.high[axis] = low + side;
        for (uint64_t row = 0; row < cloud.count; row++) {
            double *value = point_of(&cloud, row) + axis;
            *value = low + side * (*value + (variant == 2 ? (int)((row + axis) % 5) - 2 : 0));
            *value = variant == 1 ? (float)*value : *value;
        }
    }
    point_of(&cloud, 11)[0] = NAN;
    bg_farthest_options options = {.count = 500, .seed = _i, .periodic_box = &box};
    assert_greedy_in_box(&cloud, options, 1e-6);
    options = (bg_farthest_options){
        .radius = 0.1, .keep = (uint64_t[]){7, 1199, 0}, .keep_count = 3, .periodic_box = &box};
    assert_greedy_in_box(&cloud, options, 1e-6);
}
END_TEST

START_TEST(opposite_faces_are_one_place) {
    bg_points ends = {.data = (double[]){0, 10, 4, 9, -27}, BG_F64, 5, 1};
    const bg_farthest_result *samples =
        farthest_with(IN_C, &ends,
                      (bg_farthest_options){.count = 5,
                                            .keep = (uint64_t[]){0, 2, 4},
                                            .keep_count = 3,
                                            .periodic_box = &(bg_box){1, 0, {0}, {10}}});
    assert_same_rows(samples->indices, (uint64_t[]){0, 2, 4, 3, 1}, 5);
    ck_assert_mem_eq(samples->distances, ((double[]){INFINITY, 4, 1, 1, 0}), 5 * sizeof(double));
}
END_TEST

START_TEST(a_far_larger_box_changes_nothing) {
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, 2000, 2, 1);
    bg_box box = {2, 1, {-3, -1e300}, {3, 1e300}};
    assert_same_rows(
        farthest_with(IN_C, &cloud, (bg_farthest_options){.count = 900, .periodic_box = &box})
            ->indices,
        farthest_with(IN_C, &cloud, (bg_farthest_options){.count = 900})->indices, 900);
}
END_TEST

START_TEST(only_a_single_cloud_takes_a_periodic_box) {
    bg_context *context = context_for(IN_C);
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 100, 2, 1);
    bg_farthest_options options = {sizeof options, 2, .periodic_box = &(bg_box){2, 1, {0}, {1, 1}}};
    bg_farthest_result *result = NULL;
    uint64_t rows[2];
    ASSERT_FAILS(bg_farthest_surface(context, &cloud, &options, &result, &error), BG_ERROR_ARGUMENT,
                 "periodic box");
    ASSERT_FAILS(
        bg_farthest_grid(context, &(bg_grid){2, .shape = {5, 5}}, &options, &result, &error),
        BG_ERROR_ARGUMENT, "periodic box");
    ASSERT_FAILS(bg_farthest_batch(context, &(bg_batch){&cloud, 1, NULL, NULL}, &options, rows,
                                   NULL, &error),
                 BG_ERROR_ARGUMENT, "periodic box");
}
END_TEST

START_TEST(nearest_sites_are_exact_and_in_order) {
    enum { QUERIES = 200, FINDS = 5 };
    bg_points all = make_cloud(_i % CLOUD_KINDS, 2500 + QUERIES, 1 + (uint32_t)_i, 6), sites = all,
              queries = all;
    queries.data = point_of(&all, sites.count = 2500);
    queries.count = QUERIES;
    int64_t rows[QUERIES][FINDS];
    double distances[QUERIES][FINDS];
    ASSERT_SUCCEEDS(
        bg_nearest(context_for(IN_C), &sites, &queries, FINDS, rows[0], distances[0], &error));
    for (uint64_t query = 0; query < QUERIES; query++) {
        for (uint64_t rank = 0; rank < FINDS; rank++) {
            double own = distance2(&all, 2500 + query, rows[query][rank]);
            uint64_t closer = 0;
            for (uint64_t site = 0; site < sites.count; site++)
                closer += distance2(&all, 2500 + query, site) < own * (1 - 1e-6);
            ck_assert(closer <= rank &&
                      fabs(distances[query][rank] - sqrt(own)) <= 1e-6 * sqrt(own));
            ck_assert(!rank || distances[query][rank] > distances[query][rank - 1] ||
                      rows[query][rank] > rows[query][rank - 1]);
        }
    }
    sites.count = 1;
    ASSERT_SUCCEEDS(
        bg_nearest(context_for(IN_C), &sites, &queries, FINDS, rows[0], distances[0], &error));
    ck_assert(rows[3][0] == 0 && rows[3][1] == -1 && isinf(distances[3][1]));
}
END_TEST

START_TEST(a_batch_samples_each_cloud_as_if_alone) {
    const bg_points clouds[] = {make_cloud(CLOUD_UNIFORM, 900, 3, 1),
                                make_cloud(CLOUD_EQUAL, 40, 3, 2), make_cloud(CLOUD_LINE, 1, 3, 3)};
    const uint64_t counts[] = {100, 40, 1}, starts[] = {899, 3, 0};
    assert_batch_is_like_its_clouds(IN_C, &(bg_batch){clouds, 3, counts, NULL}, 5);
    assert_batch_is_like_its_clouds(IN_C, &(bg_batch){clouds, 3, counts, starts}, 0);
    uint64_t rows[141];
    bg_farthest_options options = {.size = sizeof options, .count = 2};
    ASSERT_FAILS(bg_farthest_batch(context_for(IN_C), &(bg_batch){clouds, 3, NULL, NULL}, &options,
                                   rows, NULL, &error),
                 BG_ERROR_DATA, "cloud 2: cannot choose 2");
    ASSERT_FAILS(bg_farthest_batch(context_for(IN_C), &(bg_batch){clouds, 3, counts, counts},
                                   &options, rows, NULL, &error),
                 BG_ERROR_DATA, "cloud 1: row 40");
}
END_TEST

START_TEST(what_cannot_be_done_is_refused_with_the_reason) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 100, 2, 1);
    bg_farthest_result *result = NULL;
#define REFUSED(status, part, ...)                                                          \
    ASSERT_FAILS(                                                                           \
        bg_farthest_cloud(context_for(IN_C), &cloud,                                        \
                          &(bg_farthest_options){sizeof(bg_farthest_options), __VA_ARGS__}, \
                          &result, &error),                                                 \
        status, part)
    REFUSED(BG_ERROR_ARGUMENT, "a count or a radius", .seed = 1);
    REFUSED(BG_ERROR_ARGUMENT, "finite", .radius = NAN);
    REFUSED(BG_ERROR_ARGUMENT, "fast marching", .count = 1, .costs = cloud.data);
    REFUSED(BG_ERROR_DATA, "101 samples from 100", .count = 101);
    REFUSED(BG_ERROR_DATA, "listed twice", .count = 5, .keep = (uint64_t[]){3, 3}, .keep_count = 2);
    REFUSED(BG_ERROR_DATA, "cannot keep 2", .count = 1, .keep = (uint64_t[]){3, 4},
            .keep_count = 2);
    REFUSED(BG_ERROR_ARGUMENT, "periodic box 1", .count = 1,
            .periodic_box = &(bg_box){1, 1, {0}, {1}});
    REFUSED(BG_ERROR_ARGUMENT, "must rise", .count = 1, .periodic_box = &(bg_box){2, 1, {0}, {1}});
    point_of(&cloud, 50)[0] = -3e38;
    REFUSED(BG_ERROR_DATA, "no-data", .count = 5);
    ck_assert_ptr_null(result);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_pick_is_the_farthest_until_no_row_is_left, 0, 24);
    tcase_add_loop_test(tests, detail_survives_offsets_strays_and_any_scale, 0, 5);
    tcase_add_test(tests, floats_give_the_same_rows_as_the_doubles_that_equal_them);
    tcase_add_test(tests, a_radius_stops_at_the_first_cover);
    tcase_add_test(tests, kept_rows_come_first_and_a_run_can_be_resumed);
    tcase_add_loop_test(tests, labels_name_the_nearest_sample, 0, CLOUD_KINDS);
    tcase_add_loop_test(tests, distances_wrap_around_a_periodic_box, 0, 18);
    tcase_add_test(tests, opposite_faces_are_one_place);
    tcase_add_test(tests, a_far_larger_box_changes_nothing);
    tcase_add_test(tests, only_a_single_cloud_takes_a_periodic_box);
    tcase_add_loop_test(tests, nearest_sites_are_exact_and_in_order, 0, BG_MAX_DIMENSIONS);
    tcase_add_test(tests, a_batch_samples_each_cloud_as_if_alone);
    tcase_add_test(tests, what_cannot_be_done_is_refused_with_the_reason);
}
