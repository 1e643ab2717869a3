/* Fast marching against analytic distances, and against the scheme solved by iteration. */
#include "support/contexts.h"

#include <math.h>
#include <stdlib.h>

typedef enum surface_form { AS_MESH, AS_CLOUD, AS_LEVEL_SET, SURFACE_FORMS } surface_form;
typedef void (*surface_map)(double u, double v, double *point);

static const bg_farthest_result *on_grid(const bg_grid *grid, bg_farthest_options options) {
    bg_farthest_result *result = NULL;
    options.size = sizeof options;
    ASSERT_SUCCEEDS(bg_farthest_grid(context_for(IN_C), grid, &options, &result, &error));
    return hold_farthest(result);
}

/* On the mesh, or on the surface of its vertices if it has no triangles. */
static const bg_farthest_result *on_surface(const bg_mesh *mesh, bg_farthest_options options) {
    bg_farthest_result *result = NULL;
    options.size = sizeof options;
    options.with_cells = 1;
    ASSERT_SUCCEEDS(
        mesh->triangle_count
            ? bg_farthest_mesh(context_for(IN_C), mesh, &options, &result, &error)
            : bg_farthest_surface(context_for(IN_C), &mesh->vertices, &options, &result, &error));
    return hold_farthest(result);
}

/* Sheared so far that every triangle of its mesh is obtuse. */
static void plane(double u, double v, double *point) {
    point[0] = 0.8 * (u + 0.6 * v);
    point[1] = 0.7 * v;
    point[2] = 0.6 * (u + 0.6 * v);
}

static void sphere(double u, double v, double *point) {
    double ring = v > 0 && v < 1 ? sin(M_PI * v) : 0;
    point[0] = ring * cos(2 * M_PI * fmod(u, 1));
    point[1] = ring * sin(2 * M_PI * fmod(u, 1));
    point[2] = cos(M_PI * v);
}

/* Two unit squares, one 0.03 above the other, that are joined along x = 1. */
static void folded_sheet(double u, double v, double *point) {
    point[0] = 1 - fabs(2 * u - 1);
    point[1] = v;
    point[2] = 0.015 * fmax(fmin((2 * u - 1) / 0.015, 1), -1);
}

static bg_mesh make_mesh(surface_map map, uint32_t side) {
    bg_mesh mesh = {make_cloud(CLOUD_EQUAL, (uint64_t)(side + 1) * (side + 1), 3, 0), NULL,
                    2 * (uint64_t)side * side};
    uint32_t *corners = keep(mesh.triangle_count, 3 * sizeof *corners);
    mesh.triangles = corners;
    for (uint32_t v = 0, row = 0; v <= side; v++) {
        for (uint32_t u = 0; u <= side; u++, row++) {
            map((double)u / side, (double)v / side, point_of(&mesh.vertices, row));
            const uint32_t quad[] = {row, row + 1,        row + side + 2,
                                     row, row + side + 2, row + side + 1};
            for (int corner = 0; u < side && v < side && corner < 6; corner++)
                *corners++ = quad[corner];
        }
    }
    return mesh;
}

static bg_mesh scatter_on(surface_map map, uint64_t count) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, count, 3, 1);
    for (double *point = point_of(&cloud, 0); count--; point += 3)
        map(point[0], map == sphere ? acos(1 - 2 * point[1]) / M_PI : point[1], point);
    return (bg_mesh){cloud, NULL, 0};
}

static const bg_farthest_result *on_level_set(surface_map map, uint32_t side,
                                              bg_farthest_options options) {
    bg_grid grid = {3, {side, side, side}, {-1.1, -1.1, -1.1}, {1.1, 1.1, 1.1}};
    bg_values heights = make_cloud(CLOUD_EQUAL, (uint64_t)side * side * side, 1, 0);
    for (uint32_t node = 0; node < heights.count; node++) {
        const uint32_t indices[] = {node / side / side, node / side % side, node % side};
        double x = 2.2 * indices[0] / (side - 1) - 1.1, y = 2.2 * indices[1] / (side - 1) - 1.1,
               z = 2.2 * indices[2] / (side - 1) - 1.1;
        *point_of(&heights, node) =
            map == sphere ? sqrt(x * x + y * y + z * z) : 1 + 0.3 * x + 0.2 * y - 0.93 * z;
    }
    bg_farthest_result *result = NULL;
    options.size = sizeof options;
    ASSERT_SUCCEEDS(
        bg_farthest_level_set(context_for(IN_C), &grid, &heights, 1, &options, &result, &error));
    return hold_farthest(result);
}

/* The row nearest to one fixed place on the surface. */
static uint64_t row_near(const bg_points *points, surface_map map) {
    double place[3], least = INFINITY;
    uint64_t nearest = 0;
    map(0.25, 0.375, place);
    for (uint64_t row = 0; row < points->count; row++) {
        const double *own = point_of(points, row);
        double distance = hypot(hypot(own[0] - place[0], own[1] - place[1]), own[2] - place[2]);
        nearest = distance < least ? row : nearest;
        least = fmin(least, distance);
    }
    return nearest;
}

/* The summed error of the distances from one sample, over the summed distances. */
static double marching_error(surface_form form, surface_map map, uint32_t side) {
    bg_farthest_options one = {.count = 1, .with_cells = 1};
    bg_mesh mesh =
        form == AS_MESH ? make_mesh(map, side) : scatter_on(map, (uint64_t)4 * side * side);
    uint64_t source = row_near(&mesh.vertices, map);
    one.keep = &source;
    one.keep_count = form != AS_LEVEL_SET;
    const bg_farthest_result *marched = form == AS_LEVEL_SET ? on_level_set(map, side, one)
                                                             : on_surface(&mesh, one),
                             *probes = NULL;
    if (form == AS_LEVEL_SET) {
        probes = on_level_set(map, side, (bg_farthest_options){.count = 150});
        mesh.vertices =
            (bg_points){.data = probes->points, .type = BG_F64, .count = 150, .dimensions = 3};
    }
    double error = 0, total = 0;
    for (uint64_t row = 0; row < mesh.vertices.count; row++) {
        double chord = sqrt(distance2(&mesh.vertices, row, probes ? 0 : marched->indices[0]));
        double truth = map == sphere ? 2 * asin(fmin(chord / 2, 1)) : chord;
        error += fabs(marched->field[probes ? probes->indices[row] : row] - truth);
        total += truth;
    }
    return error / total;
}

START_TEST(distances_converge_on_a_plane_and_a_sphere) {
    surface_map map = _i % 2 ? sphere : plane;
    double coarse = marching_error(_i / 2, map, 24), middle = marching_error(_i / 2, map, 48),
           fine = marching_error(_i / 2, map, 96);
    ck_assert_msg(middle < 0.8 * coarse && fine < 0.8 * middle && fine < 0.02, "%g, %g, %g", coarse,
                  middle, fine);
}
END_TEST

START_TEST(a_grid_agrees_with_the_scheme_solved_by_sweeps) {
    enum { ROWS = 23, COLUMNS = 31 };
    const double steps[] = {0.5, 0.2};
    double costs[ROWS][COLUMNS], times[ROWS + 2][COLUMNS + 2];
    uint64_t state = 1, source = 5 * COLUMNS + 9;
    for (int node = 0; node < (ROWS + 2) * (COLUMNS + 2); node++)
        times[node / (COLUMNS + 2)][node % (COLUMNS + 2)] = 1e6;
    for (int node = 0; node < ROWS * COLUMNS; node++)
        costs[node / COLUMNS][node % COLUMNS] = 0.5 + 7 * next_uniform(&state);
    times[6][10] = 0;
    for (int visit = 0; visit < 100 * ROWS * COLUMNS; visit++) {
        int row = visit / COLUMNS % ROWS + 1, column = visit % COLUMNS + 1;
        double up = fmin(times[row - 1][column], times[row + 1][column]),
               side = fmin(times[row][column - 1], times[row][column + 1]);
        double low = 0, high = times[row][column];
        while (high - low > 1e-9) {
            double time = (low + high) / 2;
            *(hypot(fmax(time - up, 0) / steps[0], fmax(time - side, 0) / steps[1]) >
                      costs[row - 1][column - 1]
                  ? &high
                  : &low) = time;
        }
        times[row][column] = high;
    }
    bg_grid grid = {
        2, {ROWS, COLUMNS}, {3, 0}, {3 + steps[0] * (ROWS - 1), steps[1] * (COLUMNS - 1)}};
    const double *field = on_grid(&grid, (bg_farthest_options){.count = 1,
                                                               .keep = &source,
                                                               .keep_count = 1,
                                                               .costs = costs[0],
                                                               .with_cells = 1})
                              ->field;
    for (int node = 0; node < ROWS * COLUMNS; node++)
        ck_assert_double_eq_tol(field[node], times[node / COLUMNS + 1][node % COLUMNS + 1], 1e-4);
}
END_TEST

START_TEST(each_sample_is_where_the_field_was_highest) {
    const bg_grid grids[] = {{1, {200}, {0}, {0}},
                             {2, {17, 12}, {0}, {0}},
                             {3, {5, 8, 6}, {0}, {0}},
                             {3, {15, 1, 14}, {0}, {0}}};
    const bg_farthest_result *all = on_grid(grids + _i, (bg_farthest_options){.radius = 1e-9});
    ck_assert_uint_eq(all->count, all->element_count);
    for (uint64_t count = 1; count < all->count; count += 13) {
        const bg_farthest_result *some =
            on_grid(grids + _i, (bg_farthest_options){.count = count, .with_cells = 1});
        assert_same_rows(some->indices, all->indices, count);
        double highest = 0;
        for (uint64_t node = 0; node < some->element_count; node++)
            highest = fmax(highest, some->field[node]);
        ck_assert(some->field[all->indices[count]] == highest && all->distances[count] == highest &&
                  some->radius == highest);
    }
}
END_TEST

START_TEST(a_higher_cost_draws_more_samples) {
    enum { SIDE = 120 };
    bg_grid grid = {2, {SIDE, SIDE}, {0}, {0}};
    bg_values image = make_cloud(CLOUD_EQUAL, SIDE * SIDE, 1, 0);
    double *costs = keep(image.count, sizeof *costs), counts[2] = {0};
    for (uint64_t node = 0; node < image.count; node++)
        *point_of(&image, node) = node < image.count / 2 ? 0 : (double)(node % SIDE);
    ASSERT_SUCCEEDS(bg_gradient_cost(context_for(IN_C), &grid, &image, 0, costs, &error));
    double ratio = costs[90 * SIDE + 60] / costs[30 * SIDE + 60];
    const bg_farthest_result *samples =
        on_grid(&grid, (bg_farthest_options){.count = 600, .costs = costs});
    for (uint64_t index = 0; index < samples->count; index++)
        if (labs((long)(samples->indices[index] / SIDE) - SIDE / 2) > 6)
            counts[samples->indices[index] >= image.count / 2]++;
    ck_assert_double_gt(ratio, 1.2);
    ck_assert_double_eq_tol(counts[1] / counts[0] / (ratio * ratio), 1, 0.25);
}
END_TEST

START_TEST(both_layers_of_a_folded_sheet_are_covered) {
    bg_mesh sheet = _i == AS_MESH ? make_mesh(folded_sheet, 60) : scatter_on(folded_sheet, 80000);
    const bg_farthest_result *samples = on_surface(&sheet, (bg_farthest_options){.count = 100});
    for (uint64_t row = 0; row < sheet.vertices.count; row += 7) {
        const double *own = point_of(&sheet.vertices, row),
                     *sample = point_of(&sheet.vertices, samples->indices[samples->labels[row]]);
        ck_assert_double_lt(distance2(&sheet.vertices, row, samples->indices[samples->labels[row]]),
                            0.15 * 0.15);
        ck_assert(own[0] > 0.8 || own[2] == sample[2]);
    }
}
END_TEST

START_TEST(the_dual_of_a_sphere_is_closed_and_faces_outwards) {
    bg_mesh ball = make_mesh(sphere, 80);
    bg_farthest_options options = {.count = 60, .with_triangles = 1};
    const bg_farthest_result *dual =
        _i ? on_level_set(sphere, 40, options) : on_surface(&ball, options);
    ck_assert_uint_eq(dual->triangle_count, 2 * 60 - 4);
    double volume = 0;
    for (const uint32_t *corners = dual->triangles;
         corners < dual->triangles + 3 * dual->triangle_count; corners += 3) {
        const double *at[3];
        for (int corner = 0; corner < 3; corner++)
            at[corner] = _i ? dual->points + 3 * corners[corner]
                            : point_of(&ball.vertices, dual->indices[corners[corner]]);
        for (int axis = 0; axis < 3; axis++)
            volume += at[0][axis] *
                      (at[1][(axis + 1) % 3] * at[2][(axis + 2) % 3] -
                       at[1][(axis + 2) % 3] * at[2][(axis + 1) % 3]) /
                      6;
    }
    /* The mesh is wound inwards, and its dual keeps that. */
    ck_assert_double_eq_tol(_i ? volume : -volume, 3.8, 0.15);
}
END_TEST

START_TEST(a_soup_of_triangles_is_sampled_like_the_welded_mesh) {
    bg_mesh welded = make_mesh(plane, 12),
            soup = {make_cloud(CLOUD_EQUAL, 3 * welded.triangle_count, 3, 0), NULL,
                    welded.triangle_count};
    uint32_t *corners = keep(soup.vertices.count, sizeof *corners);
    soup.triangles = corners;
    for (uint32_t corner = 0; corner < soup.vertices.count; corner++)
        memcpy(point_of(&soup.vertices, corners[corner] = corner),
               point_of(&welded.vertices, welded.triangles[corner]), 3 * sizeof(double));
    bg_farthest_options first = {.count = 1, .keep = &(uint64_t){0}, .keep_count = 1};
    const double *expected = on_surface(&welded, first)->field,
                 *actual = on_surface(&soup, first)->field;
    for (uint32_t corner = 0; corner < soup.vertices.count; corner++)
        ck_assert_double_eq_tol(actual[corner], expected[welded.triangles[corner]], 1e-6);
}
END_TEST

START_TEST(parts_fins_and_flaws_are_all_handled) {
    /* Three triangles on one edge, a flat one and a repeated one; an island; a vertex that is not
     * finite, and one that nothing uses. */
    static const double VERTICES[][3] = {{0, 0, 0}, {1, 0, 0},   {0, 1, 0}, {0, -1, 0},
                                         {0, 0, 1}, {2, 0, 0},   {9, 0, 0}, {9, 1, 0},
                                         {9, 0, 1}, {NAN, 0, 0}, {5, 5, 5}};
    static const uint32_t TRIANGLES[] = {0, 1, 2, 0, 1, 3, 0, 1, 4, 0, 1, 5, 2, 1,
                                         0, 6, 7, 8, 0, 9, 6, 1, 1, 1, 0, 1, 11};
    bg_mesh mesh = {{.data = VERTICES, .type = BG_F64, .count = 11, .dimensions = 3}, TRIANGLES, 8};
    const bg_farthest_result *samples = on_surface(
        &mesh, (bg_farthest_options){.count = 9, .keep = &(uint64_t){0}, .keep_count = 1});
    ck_assert(samples->indices[1] >= 6 && isinf(samples->distances[1]));
    ck_assert(samples->indices[2] == 5 && fabs(samples->distances[2] - 2) < 1e-6);
    ck_assert(samples->labels[9] == -1 && samples->labels[10] == -1 && samples->radius == 0);

    bg_farthest_result *result = NULL;
    bg_farthest_options options = {.size = sizeof options, .count = 10};
    ASSERT_FAILS(bg_farthest_mesh(context_for(IN_C), &mesh, &options, &result, &error),
                 BG_ERROR_DATA, "from 9 distinct vertices");
    options =
        (bg_farthest_options){.size = sizeof options, .count = 2, .costs = (double[11]){1, -1}};
    ASSERT_FAILS(bg_farthest_mesh(context_for(IN_C), &mesh, &options, &result, &error),
                 BG_ERROR_DATA, "element 1 has the cost -1");
    mesh.triangle_count++;
    ASSERT_FAILS(bg_farthest_mesh(context_for(IN_C), &mesh, &options, &result, &error),
                 BG_ERROR_DATA, "has vertex 11");
}
END_TEST

START_TEST(every_point_of_a_surface_can_be_taken) {
    bg_mesh cloud = {make_cloud(_i ? CLOUD_CLUSTERED : CLOUD_LINE, 500, 2 + (uint32_t)_i, 1), NULL,
                     0};
    ck_assert_uint_eq(on_surface(&cloud, (bg_farthest_options){.count = 500})->count, 500);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, distances_converge_on_a_plane_and_a_sphere, 0, 2 * SURFACE_FORMS);
    tcase_add_test(tests, a_grid_agrees_with_the_scheme_solved_by_sweeps);
    tcase_add_loop_test(tests, each_sample_is_where_the_field_was_highest, 0, 4);
    tcase_add_test(tests, a_higher_cost_draws_more_samples);
    tcase_add_loop_test(tests, both_layers_of_a_folded_sheet_are_covered, AS_MESH, AS_CLOUD + 1);
    tcase_add_loop_test(tests, the_dual_of_a_sphere_is_closed_and_faces_outwards, 0, 2);
    tcase_add_test(tests, a_soup_of_triangles_is_sampled_like_the_welded_mesh);
    tcase_add_test(tests, parts_fins_and_flaws_are_all_handled);
    tcase_add_loop_test(tests, every_point_of_a_surface_can_be_taken, 0, 2);
}
