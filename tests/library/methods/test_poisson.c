/* What Poisson-disk samples promise, checked by brute force in the coordinates as returned. */
#include "support/contexts.h"

#include <math.h>

static const bg_box SQUARE = {.dimensions = 2, .periodic = 1, .high = {1, 1}};

static bg_poisson_options by_radii(uint32_t classes, const double *radii) {
    return (bg_poisson_options){
        .size = sizeof(bg_poisson_options), .class_count = classes, .radii = radii};
}

static bg_poisson_options by_counts(uint32_t classes, const uint64_t *counts) {
    return (bg_poisson_options){
        .size = sizeof(bg_poisson_options), .class_count = classes, .counts = counts};
}

static double distance(const bg_box *box, uint32_t dimensions, const double *a, const double *b) {
    double sum = 0;
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        double gap = fabs(a[axis] - b[axis]);
        gap = box && box->periodic ? fmin(gap, box->high[axis] - box->low[axis] - gap) : gap;
        sum += gap * gap;
    }
    return sqrt(sum);
}

/* `scales` is by sample. The closest pair must also come near its limit, or the check shows
 * nothing. */
static void assert_apart(const bg_poisson_result *samples, const bg_box *box,
                         const double *scales) {
    uint32_t dimensions = samples->dimensions;
    double least = INFINITY;
    for (uint64_t a = 0; a < samples->count; a++) {
        for (uint64_t b = 0; b < a; b++) {
            double kept =
                samples->radii[samples->classes[a] * samples->class_count + samples->classes[b]];
            kept *= scales ? (scales[a] + scales[b]) / 2 : 1;
            least = fmin(least, distance(box, dimensions, samples->points + a * dimensions,
                                         samples->points + b * dimensions) /
                                    kept);
        }
    }
    ck_assert_msg(least >= 1 && least < 1.05, "the closest pair is at %.12f of its distance",
                  least);
}

static double nearest_sample(const bg_poisson_result *samples, const bg_box *box,
                             const double *point) {
    double least = INFINITY;
    for (uint64_t index = 0; index < samples->count; index++)
        least = fmin(least, distance(box, samples->dimensions,
                                     samples->points + index * samples->dimensions, point));
    return least;
}

static uint64_t count_class(const bg_poisson_result *samples, uint64_t prefix,
                            uint8_t class_index) {
    uint64_t count = 0;
    for (uint64_t index = 0; index < prefix; index++)
        count += samples->classes[index] == class_index;
    return count;
}

static const struct {
    bg_box box;
    double radius;
} BOXES[] = {
    {{2, 0, {-7, -3}, {-5, 1}}, 0.08},
    {{2, 1, {0, 0}, {1, 0.7}}, 0.03},
    {{2, 0, {0, 0}, {1000, 0.01}}, 0.9},
    {{2, 1, {0, 0}, {300, 0.5}}, 0.4},
    {{2, 0, {512000, 5400000}, {512000.05, 5400000.05}}, 0.0015},
    {{1, 1, {-1}, {1}}, 0.002},
    {{3, 1, {0, 0, 0}, {1, 1, 1}}, 0.11},
    {{6, 0, {0}, {1, 1, 1, 1, 1, 1}}, 0.62},
};

START_TEST(one_radius_fills_a_box) {
    const bg_box *box = &BOXES[_i].box;
    bg_poisson_options options = by_radii(1, &BOXES[_i].radius);
    const bg_poisson_result *samples = disks_with(IN_C, box, NULL, &options);
    assert_apart(samples, box, NULL);
    for (uint64_t index = 0; index < samples->count * box->dimensions; index++)
        ck_assert(samples->points[index] >= box->low[index % box->dimensions] &&
                  samples->points[index] <= box->high[index % box->dimensions]);
    uint64_t state = 1, uncovered = 0;
    for (int probe = 0; probe < 40000; probe++) {
        double point[6];
        for (uint32_t axis = 0; axis < box->dimensions; axis++)
            point[axis] =
                box->low[axis] + next_uniform(&state) * (box->high[axis] - box->low[axis]);
        uncovered += nearest_sample(samples, box, point) > BOXES[_i].radius;
    }
    ck_assert_uint_lt(uncovered, 40);
}
END_TEST

/* Its square overflows, and the estimate of the samples must not. */
START_TEST(a_vast_radius_gives_one_sample_for_little_memory) {
    bg_poisson_options options = by_radii(1, &(double){1e300});
    bg_context *context = open_context(CPU_SHAPE, 1 << 20);
    bg_poisson_result *samples = NULL;
    ASSERT_SUCCEEDS(bg_poisson_box(context, &BOXES[0].box, &options, &samples, &error));
    ck_assert_uint_eq(samples->count, 1);
    ck_assert_ptr_null(bg_context_report(context)->notice);
    bg_poisson_free(samples);
    bg_context_destroy(context);
}
END_TEST

START_TEST(the_papers_cases_reach_their_counts) {
    double radii[8] = {0.02, _i ? 0.02 : 0.00756, 0.02, 0.02, 0.02, 0.02, 0.02, 0.02};
    bg_poisson_options options = by_radii(_i ? _i : 2, radii);
    options.rho = _i == 1 ? 0.67 : 0; /* one radius alone would fill the square */
    const bg_poisson_result *samples = disks_with(IN_C, &SQUARE, NULL, &options);
    ck_assert_uint_eq(samples->count, _i ? 1296 * _i : 10366);
    ck_assert_double_eq_tol(samples->radii[0], 0.02, 1e-15);
    if (_i != 1)
        ck_assert_double_eq_tol(samples->radii[1],
                                _i ? 0.02 / sqrt(_i) : 1 / hypot(1 / 0.02, 1 / 0.00756), 1e-15);
    for (uint64_t part = 1; part < 10; part += 3)
        ck_assert_double_eq_tol((double)count_class(samples, samples->count / part, 0),
                                1296.0 / (double)part, 1.5);
    assert_apart(samples, &SQUARE, NULL);
}
END_TEST

START_TEST(a_cloud_is_covered_by_its_own_rows) {
    bg_mesh cloud = {.vertices = make_cloud(_i % CLOUD_KINDS, 4000, _i < CLOUD_KINDS ? 3 : 2, 1)};
    double radius = _i == CLOUD_LINE ? 0.003 : 0.06;
    if (_i == CLOUD_KINDS) /* wide, for so small a radius */
        for (uint64_t row = 0; row < 4000; row += 2)
            point_of(&cloud.vertices, row)[0] += 3e9;
    point_of(&cloud.vertices, 7)[1] = NAN;
    bg_poisson_options options = by_radii(1, &radius);
    const bg_poisson_result *samples = disks_with(IN_C, NULL, &cloud, &options);
    assert_distinct_rows(samples->sources, samples->count, 4000);
    if (_i == CLOUD_EQUAL)
        ck_assert_uint_eq(samples->count, 1);
    else
        assert_apart(samples, NULL, NULL);
    for (uint64_t row = 0; row < 4000; row++)
        ck_assert(row == 7 ||
                  nearest_sample(samples, NULL, point_of(&cloud.vertices, row)) <= radius);
    ck_assert_mem_eq(samples->points, point_of(&cloud.vertices, samples->sources[0]),
                     2 * sizeof(double));
}
END_TEST

/* A roof of two unequal triangles, one without area, and one with a vertex that is not finite. */
static bg_mesh make_roof(void) {
    static const double VERTICES[][3] = {
        {5e6, 0, 0}, {5e6 + 1, 0, 0}, {5e6, 1, 0}, {5e6, 0, 3}, {NAN, 0, 0}};
    static const uint32_t TRIANGLES[] = {0, 0, 1, 0, 1, 2, 0, 1, 4, 0, 3, 1};
    return (bg_mesh){{.data = VERTICES, .type = BG_F64, .count = 5, .dimensions = 3}, TRIANGLES, 4};
}

START_TEST(counts_are_exact_in_every_domain) {
    const uint64_t counts[] = {200, 200, 600};
    bg_mesh domain =
        _i == 1 ? make_roof()
                : (bg_mesh){.vertices = make_cloud(CLOUD_CLUSTERED, _i == 2 ? 20000 : 1200, 3, 1)};
    bg_poisson_options options = by_counts(3, counts);
    options.rho = _i ? 0 : 0.9;
    const bg_poisson_result *samples = disks_with(IN_C, _i ? NULL : &SQUARE, &domain, &options);
    for (uint8_t index = 0; index < 3; index++)
        ck_assert_uint_eq(count_class(samples, samples->count, index), counts[index]);
    assert_apart(samples, _i ? NULL : &SQUARE, NULL);
}
END_TEST

START_TEST(a_mesh_is_filled_evenly_by_area) {
    bg_mesh roof = make_roof();
    double radius = 0.025, on_floor = 0;
    bg_poisson_options options = by_radii(1, &radius);
    const bg_poisson_result *samples = disks_with(IN_C, NULL, &roof, &options);
    assert_apart(samples, NULL, NULL);
    for (uint64_t index = 0; index < samples->count; index++) {
        const double *weights = samples->barycentric + 3 * index,
                     *point = samples->points + 3 * index;
        bool is_floor = samples->sources[index] == 1;
        ck_assert(is_floor || samples->sources[index] == 3);
        ck_assert(weights[0] >= 0 && weights[0] + weights[1] + weights[2] == 1);
        ck_assert_double_eq_tol(point[is_floor ? 1 : 2], is_floor ? weights[2] : 3 * weights[1],
                                1e-12);
        on_floor += is_floor;
    }
    ck_assert_double_eq_tol(on_floor / (double)samples->count, 0.25, 0.015);
    uint64_t state = 1, uncovered = 0;
    for (int probe = 0; probe < 40000; probe++) {
        double u = next_uniform(&state), v = next_uniform(&state);
        const double point[] = {5e6 + (u + v > 1 ? 1 - u : u), 0, 3 * (u + v > 1 ? 1 - v : v)};
        uncovered += nearest_sample(samples, NULL, point) > radius;
    }
    ck_assert_uint_lt(uncovered, 40);
}
END_TEST

/* The factor ranges 1:30, smoothly on the mesh and at random in the cloud. */
START_TEST(varying_radii_keep_their_mean) {
    bg_mesh domain =
        _i % 2 ? make_roof() : (bg_mesh){.vertices = make_cloud(CLOUD_UNIFORM, 9000, 2, 1)};
    double *by_row = keep(9000, sizeof *by_row), radii[] = {0.006, 0.004};
    for (uint64_t row = 0, state = 1; row < domain.vertices.count; row++)
        by_row[row] =
            _i % 2 ? (row == 3 ? 30 : 1 + (double)row) : pow(30, pow(next_uniform(&state), 3));
    bg_poisson_options options = by_radii(1 + _i / 2, radii);
    options.radius_scales = by_row;
    options.rho = _i < 2 ? 0 : 0.5;
    const bg_poisson_result *samples = disks_with(IN_C, NULL, &domain, &options);
    double *scales = keep(samples->count, sizeof *scales);
    for (uint64_t index = 0; index < samples->count; index++) {
        for (uint64_t corner = 0; _i % 2 && corner < 3; corner++)
            scales[index] += samples->barycentric[3 * index + corner] *
                             by_row[domain.triangles[3 * samples->sources[index] + corner]];
        scales[index] += _i % 2 ? 0 : by_row[samples->sources[index]];
    }
    assert_apart(samples, NULL, scales);
}
END_TEST

/* A walk over all the finest cells within a large dart's reach would take hours. */
START_TEST(radii_may_range_over_four_decades_at_random) {
    enum { ROWS = 3000 };
    uint32_t dimensions = (uint32_t[]){2, 3, 6}[_i % 3];
    bg_mesh cloud = {.vertices =
                         make_cloud(_i < 3 ? CLOUD_UNIFORM : CLOUD_CLUSTERED, ROWS, dimensions, 1)};
    double *scales = keep(ROWS, sizeof *scales), *chosen = keep(ROWS, sizeof *chosen);
    uint64_t state = 5;
    for (uint64_t row = 0; row < ROWS; row++)
        scales[row] = pow(10, -4 * next_uniform(&state));
    const double radius = 0.3;
    bg_poisson_options options = by_radii(1, &radius);
    options.radius_scales = scales;
    const bg_poisson_result *samples = disks_with(IN_C, NULL, &cloud, &options);
    for (uint64_t index = 0; index < samples->count; index++)
        chosen[index] = scales[samples->sources[index]];
    assert_apart(samples, NULL, chosen);
    for (uint64_t row = 0; row < ROWS; row++) {
        bool is_covered = false;
        for (uint64_t index = 0; index < samples->count && !is_covered; index++)
            is_covered = distance(NULL, dimensions, point_of(&cloud.vertices, row),
                                  samples->points + index * dimensions) <
                         1.0001 * radius * (scales[row] + chosen[index]) / 2;
        ck_assert(is_covered);
    }
}
END_TEST

START_TEST(samples_follow_an_image) {
    const float values[] = {1, 0.25F, 0, 0.0625F};
    const bg_density image = {values, 2, 2, 1};
    const bg_box box = {.dimensions = 2, .high = {2, 2}};
    const uint64_t counts[] = {2100, 1050};
    bg_poisson_options options = by_counts(1 + _i, counts);
    options.density = &image;
    const bg_poisson_result *samples = disks_with(IN_C, &box, NULL, &options);
    double in_pixel[4] = {0}, *scales = keep(samples->count, sizeof *scales);
    for (uint64_t index = 0; index < samples->count; index++) {
        int pixel = (int)samples->points[2 * index] + 2 * (int)samples->points[2 * index + 1];
        in_pixel[pixel] += 1.3125 / (double)samples->count;
        scales[index] = 1 / sqrt((double)values[pixel]);
    }
    for (int pixel = 0; pixel < 4; pixel++)
        ck_assert_double_le(fabs(in_pixel[pixel] - values[pixel]), 0.1 * values[pixel]);
    assert_apart(samples, NULL, scales);
}
END_TEST

START_TEST(what_cannot_be_done_is_refused_with_the_reason) {
    bg_context *context = context_for(IN_C);
    bg_poisson_result *result = NULL;
    double radii[33] = {1e-7};
    const uint64_t counts[] = {2};
    bg_poisson_options options = by_radii(1, radii);
    ASSERT_FAILS(bg_poisson_box(context, &SQUARE, &options, &result, &error), BG_ERROR_MEMORY,
                 "GiB");
    radii[0] = radii[1] = 0.06;
    options = by_radii(2, radii);
    options.rho = 0.8;
    ASSERT_FAILS(bg_poisson_box(context, &SQUARE, &options, &result, &error), BG_ERROR_DATA,
                 "fill the space at 0.777");
    options.rho = 0.775;
    ASSERT_FAILS(bg_poisson_box(context, &SQUARE, &options, &result, &error), BG_ERROR_DATA,
                 "lower rho");
    options = by_radii(33, radii);
    ASSERT_FAILS(bg_poisson_box(context, &SQUARE, &options, &result, &error), BG_ERROR_ARGUMENT,
                 "32 classes");
    bg_points equal = make_cloud(CLOUD_EQUAL, 100, 3, 1);
    options = by_counts(1, counts);
    ASSERT_FAILS(bg_poisson_cloud(context, &equal, &options, &result, &error), BG_ERROR_DATA,
                 "too few distinct points: ");
    bg_mesh roof = make_roof();
    roof.vertices.count = 4;
    ASSERT_FAILS(bg_poisson_mesh(context, &roof, &options, &result, &error), BG_ERROR_DATA,
                 "triangle 2");
    ck_assert_ptr_null(result);
}
END_TEST

START_TEST(a_thin_box_is_filled_like_one_of_fewer_dimensions) {
    const bg_box strip = {.dimensions = 2, .high = {1000, 0.01}};
    const uint64_t count = 1000;
    bg_poisson_options options = by_counts(1, &count);
    const bg_poisson_result *samples = disks_with(IN_C, &strip, NULL, &options);
    assert_apart(samples, &strip, NULL);
    ck_assert_double_gt(samples->radii[0], 0.6);
}
END_TEST

START_TEST(at_the_default_rho_running_out_of_room_gives_what_fits) {
    const bg_box line = {.dimensions = 1, .high = {1}};
    const double matrix[] = {0.002, 0.0012, 0.0012, 0.002};
    bg_poisson_options options = {.size = sizeof options, .class_count = 2, .r_matrix = matrix};
    const bg_poisson_result *samples = disks_with(IN_C, &line, NULL, &options);
    assert_apart(samples, &line, NULL);
    ck_assert(samples->fill > 0.8 && samples->fill < 1);
}
END_TEST

START_TEST(counts_keep_their_radii_while_there_is_room) {
    static const uint64_t COUNTS[][3] = {{1296, 1296}, {1024, 2048, 1024}};
    bg_poisson_options options = by_counts(2 + _i % 2, COUNTS[_i % 2]);
    options.seed = _i;
    const bg_poisson_result *samples = disks_with(IN_C, &SQUARE, NULL, &options);
    double rho = samples->radii[0] * sqrt((double)options.counts[0] * sqrt(3) / 2);
    ck_assert_double_gt(rho, _i % 2 ? 0.65 : 0.6699);
    assert_apart(samples, &SQUARE, NULL);
}
END_TEST

START_TEST(equal_classes_reach_their_counts_on_a_mesh) {
    bg_mesh roof = make_roof();
    bg_poisson_options options = by_radii(2, (double[]){0.03, 0.03});
    options.seed = _i;
    const bg_poisson_result *samples = disks_with(IN_C, NULL, &roof, &options);
    ck_assert_double_eq(samples->fill, 1);
    assert_apart(samples, NULL, NULL);
}
END_TEST

START_TEST(an_even_image_gives_the_counts_of_a_box_and_may_wrap) {
    const bg_box box = {2, _i, .high = {1, 1}};
    bg_poisson_options options = by_radii(3, (double[]){0.04, 0.02, 0.01});
    options.density = &(bg_density){(float[]){1, 1, 1, 1, 1, 1}, 3, 2, 1};
    const bg_poisson_result *samples = disks_with(IN_C, &box, NULL, &options);
    for (uint8_t index = 0; index < 3; index++)
        ck_assert_uint_eq(count_class(samples, samples->count, index), 324 << 2 * index);
    assert_apart(samples, &box, NULL);
}
END_TEST

static double least_between(const bg_poisson_result *samples, const bg_box *box, int one,
                            int other) {
    double least = INFINITY;
    for (uint64_t a = 0; a < samples->count; a++)
        for (uint64_t b = 0; b < samples->count && samples->classes[a] == one; b++)
            if (b != a && samples->classes[b] == other)
                least = fmin(least, distance(box, samples->dimensions,
                                             samples->points + a * samples->dimensions,
                                             samples->points + b * samples->dimensions));
    return least;
}

/* No smaller of two values a class gives this matrix. One entry is above a radius, and one is 0. */
START_TEST(a_callers_matrix_holds_for_each_pair) {
    double matrix[] = {0.1, 0.05, 0, 0.05, 0.03, 0.015, 0, 0.015, 0.04};
    bg_poisson_options options = {.size = sizeof options, .class_count = 3, .r_matrix = matrix};
    bg_mesh cloud = {.vertices = make_cloud(CLOUD_UNIFORM, 30000, 2, 1)};
    const bg_box *box = _i ? NULL : &SQUARE;
    const bg_poisson_result *samples = disks_with(IN_C, box, &cloud, &options);
    ck_assert_mem_eq(samples->radii, matrix, sizeof matrix);
    for (int entry = 0; entry < 9; entry++) {
        double least = least_between(samples, box, entry / 3, entry % 3);
        ck_assert(least >= matrix[entry] && least < matrix[entry] + 0.006);
    }
    bg_poisson_result *made = NULL;
    matrix[1] = 0.06;
    ASSERT_FAILS(bg_poisson_box(context_for(IN_C), &SQUARE, &options, &made, &error),
                 BG_ERROR_ARGUMENT, "between classes 0 and 1");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, counts_keep_their_radii_while_there_is_room, 0, 6);
    tcase_add_loop_test(tests, equal_classes_reach_their_counts_on_a_mesh, 0, 4);
    tcase_add_loop_test(tests, an_even_image_gives_the_counts_of_a_box_and_may_wrap, 0, 2);
    tcase_add_loop_test(tests, a_callers_matrix_holds_for_each_pair, 0, 2);
    tcase_add_test(tests, a_thin_box_is_filled_like_one_of_fewer_dimensions);
    tcase_add_test(tests, at_the_default_rho_running_out_of_room_gives_what_fits);
    tcase_add_loop_test(tests, one_radius_fills_a_box, 0, LENGTH(BOXES));
    tcase_add_test(tests, a_vast_radius_gives_one_sample_for_little_memory);
    tcase_add_loop_test(tests, the_papers_cases_reach_their_counts, 0, 9);
    tcase_add_loop_test(tests, a_cloud_is_covered_by_its_own_rows, 0, CLOUD_KINDS + 1);
    tcase_add_loop_test(tests, counts_are_exact_in_every_domain, 0, 4);
    tcase_add_test(tests, a_mesh_is_filled_evenly_by_area);
    tcase_add_loop_test(tests, radii_may_range_over_four_decades_at_random, 0, 6);
    tcase_add_loop_test(tests, varying_radii_keep_their_mean, 0, 4);
    tcase_add_loop_test(tests, samples_follow_an_image, 0, 2);
    tcase_add_test(tests, what_cannot_be_done_is_refused_with_the_reason);
}
