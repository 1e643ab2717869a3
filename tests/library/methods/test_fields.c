/* Discrete Sibson interpolation against its definition, and the fields that classification uses. */
#include "support/contexts.h"

#include <math.h>

static uint64_t nodes_of(const bg_grid *grid) {
    uint64_t nodes = 1;
    for (uint32_t axis = 0; axis < grid->dimensions; axis++)
        nodes *= grid->shape[axis];
    return nodes;
}

static bg_points places_of(const bg_grid *grid) {
    bg_points places = make_cloud(CLOUD_EQUAL, nodes_of(grid), grid->dimensions, 0);
    for (uint64_t node = 0; node < places.count; node++) {
        uint64_t rest = node;
        for (uint32_t axis = grid->dimensions; axis-- > 0; rest /= grid->shape[axis])
            point_of(&places, node)[axis] =
                grid->low[axis] + (grid->high[axis] - grid->low[axis]) *
                                      (double)(rest % grid->shape[axis]) /
                                      (double)(grid->shape[axis] - 1);
    }
    return places;
}

static double between2(const double *a, const double *b, uint32_t dimensions) {
    double sum = 0;
    for (uint32_t axis = 0; axis < dimensions; axis++)
        sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
    return sum;
}

/* Every node against every site, and then against every node. */
static double *by_definition(const bg_points *sites, const bg_values *values, const bg_grid *grid) {
    bg_points nodes = places_of(grid);
    double *sums = keep(nodes.count, sizeof *sums), *counts = keep(nodes.count, sizeof *counts);
    for (uint64_t node = 0; node < nodes.count; node++) {
        double radius2 = INFINITY, value = 0;
        for (uint64_t site = 0; site < sites->count; site++) {
            double apart =
                between2(point_of(&nodes, node), point_of(sites, site), nodes.dimensions);
            value = apart < radius2 ? *point_of(values, site) : value;
            radius2 = fmin(radius2, apart);
        }
        for (uint64_t other = 0; other < nodes.count; other++) {
            if (other != node && distance2(&nodes, node, other) >= radius2 * (1 - 1e-12))
                continue;
            sums[other] += value;
            counts[other]++;
        }
    }
    for (uint64_t node = 0; node < nodes.count; node++)
        sums[node] /= counts[node];
    return sums;
}

static double *rebuilt(const bg_points *sites, const bg_values *values, const bg_grid *grid,
                       bg_reconstruct_options options) {
    double *field = keep(nodes_of(grid), values->dimensions * sizeof *field);
    options.size = sizeof options;
    ASSERT_SUCCEEDS(
        bg_reconstruct(context_for(IN_C), sites, values, grid, &options, field, &error));
    return field;
}

static const bg_reconstruct_options PLAIN = {.refine = 1};

/* Their steps differ by axis, and some of the unit cube lies outside them. */
static const bg_grid GRIDS[] = {
    {1, {301}, {0.1}, {1.5}},
    {2, {37, 53}, {-0.2, 0.1}, {1, 0.8}},
    {3, {13, 7, 17}, {0, 0.1, -0.5}, {0.9, 1, 1}},
    {4, {5, 7, 6, 8}, {0, 0, 0.2, 0}, {1, 2, 1, 0.7}},
    {2, {201, 5}, {0, 0}, {1, 0.9}},
    {3, {5, 61, 4}, {0, 0, 0.1}, {1, 1.1, 1}},
    {6, {3, 4, 3, 2, 4, 5}, {0}, {1, 1, 0.5, 1, 1, 1}},
};

START_TEST(the_field_is_that_of_the_definition) {
    const bg_grid *grid = GRIDS + _i;
    bg_points sites = make_cloud(CLOUD_UNIFORM, 29, grid->dimensions, 1);
    bg_values values = make_cloud(CLOUD_UNIFORM, 29, 1, 2);
    double *expected = by_definition(&sites, &values, grid),
           *field = rebuilt(&sites, &values, grid, PLAIN);
    for (uint64_t node = 0; node < nodes_of(grid); node++)
        ck_assert_double_eq_tol(field[node], expected[node], 1e-12);
}
END_TEST

START_TEST(a_constant_is_kept_and_no_value_leaves_the_range) {
    const bg_grid *grid = GRIDS + _i;
    bg_points sites = make_cloud(CLOUD_CLUSTERED, 200, grid->dimensions, 3);
    bg_values values = make_cloud(CLOUD_UNIFORM, 200, 2, 4);
    for (uint64_t row = 0; row < 200; row++) {
        point_of(&values, row)[0] = 0.1;
        point_of(&values, row)[1] = row % 2 ? 1.7e308 : -1e-3;
    }
    double *field = rebuilt(&sites, &values, grid, PLAIN);
    for (uint64_t node = 0; node < nodes_of(grid); node++) {
        ck_assert_double_eq(field[2 * node], 0.1);
        ck_assert(field[2 * node + 1] >= -1e-3 && field[2 * node + 1] <= 1.7e308);
    }
}
END_TEST

/* A lattice is all ties, and at this offset its nodes are not round numbers. */
START_TEST(no_data_values_spoil_only_the_nodes_that_they_reach) {
    const bg_grid *grid = GRIDS + 1;
    bg_points sites = make_cloud(CLOUD_UNIFORM, 200, 2, 1),
              values = make_cloud(CLOUD_UNIFORM, 200, 1, 2);
    *point_of(&values, 3) = *point_of(&values, 9) = -3.4e38;
    *point_of(&values, 50) = 1e20;
    const double *field = rebuilt(&sites, &values, grid, PLAIN),
                 *expected = by_definition(&sites, &values, grid);
    uint64_t spoilt = 0;
    for (uint64_t node = 0; node < nodes_of(grid); node++) {
        ck_assert_double_eq_tol(field[node], expected[node], 1e-9 * (1 + fabs(expected[node])));
        spoilt += fabs(field[node]) > 1;
    }
    ck_assert(spoilt > 0 && spoilt < nodes_of(grid) / 4);
}
END_TEST

START_TEST(a_site_on_a_node_keeps_its_value) {
    const bg_grid coarse = {2, {6, 9}, {500000.1, 4e6}, {500003.4, 4e6 + 7.7}},
                  fine = {2, {21, 25}, {500000.1, 4e6}, {500003.4, 4e6 + 7.7}};
    bg_points sites = places_of(&coarse);
    bg_values values = make_cloud(CLOUD_UNIFORM, sites.count, 1, 5);
    double *field = rebuilt(&sites, &values, &fine, PLAIN);
    for (uint64_t row = 0; row < sites.count; row++)
        ck_assert_double_eq(field[row / 9 * 4 * 25 + row % 9 * 3], *point_of(&values, row));
    ck_assert_mem_eq(rebuilt(&sites, &values, &coarse, PLAIN), values.data,
                     sites.count * sizeof(double));
}
END_TEST

START_TEST(coincident_sites_are_averaged_and_missing_values_skipped) {
    const double places[] = {0, 0, 0, 4, NAN, 2},
                 columns[] = {1, 5, 2, NAN, 6, 7, 10, 20, 9, 9, NAN, 30};
    bg_points sites = {places, BG_F64, 6, 1, 0, 0}, values = {columns, BG_F64, 6, 2, 0, 0};
    double *field = rebuilt(&sites, &values, &(bg_grid){1, {5}, {0}, {4}}, PLAIN);
    ck_assert_double_eq_tol(field[0], 3, 1e-12);
    ck_assert_double_eq(field[1], 6);
    ck_assert_double_eq(field[5], 30);
    ck_assert_double_eq(field[8], 10);
    ck_assert_uint_eq(bg_context_report(context_for(IN_C))->skipped, 3);

    field = rebuilt(&sites, &values, &(bg_grid){1, {5}, {0}, {4}},
                    (bg_reconstruct_options){.max_distance = 1, .refine = 1});
    for (int index = 0; index < 10; index++)
        ck_assert_int_eq(isnan(field[index]) != 0, index == 4);
}
END_TEST

START_TEST(normalizing_undoes_a_change_of_units) {
    bg_points sites = make_cloud(CLOUD_UNIFORM, 40, 2, 6);
    bg_values values = make_cloud(CLOUD_UNIFORM, 40, 1, 7);
    double *expected = rebuilt(&sites, &values, &(bg_grid){2, {20, 30}, {0, 0}, {1, 1}}, PLAIN);
    for (uint64_t row = 0; row < 40; row++)
        point_of(&sites, row)[1] *= 1e12;
    bg_grid tall = {2, {20, 30}, {0, 0}, {1, 1e12}};
    double *field =
        rebuilt(&sites, &values, &tall, (bg_reconstruct_options){.normalize = 1, .refine = 1});
    for (int node = 0; node < 600; node++)
        ck_assert_double_eq_tol(field[node], expected[node], 1e-12);
}
END_TEST

START_TEST(a_wrong_request_is_refused) {
    bg_context *context = context_for(IN_C);
    bg_points sites = make_cloud(CLOUD_UNIFORM, 3, 2, 1),
              values = make_cloud(CLOUD_UNIFORM, 3, 1, 2);
    double field[1];
    ASSERT_FAILS(bg_reconstruct(context, &sites, &values, GRIDS, NULL, field, &error),
                 BG_ERROR_ARGUMENT, "2 dimensions");
    ASSERT_FAILS(bg_reconstruct(context, &sites, &values,
                                &(bg_grid){2, {1 << 20, 1 << 20}, {0}, {0}}, NULL, field, &error),
                 BG_ERROR_ARGUMENT, "nodes");
    values.data = (double[]){NAN, INFINITY, NAN};
    ASSERT_FAILS(bg_reconstruct(context, &sites, &values, &(bg_grid){2, {1, 1}, {0}, {0}}, NULL,
                                field, &error),
                 BG_ERROR_DATA, "no site");
}
END_TEST

START_TEST(a_density_has_the_mass_where_the_points_are) {
    bg_points points = make_cloud(CLOUD_UNIFORM, 4000, 2, 8);
    for (uint64_t row = 0; row < points.count; row++)
        point_of(&points, row)[0] += row % 4 ? 0 : 3;
    double *field = keep(100 * 40, sizeof *field), shares[5] = {0};
    ASSERT_SUCCEEDS(bg_density_field(context_for(IN_C), &points,
                                     &(bg_grid){2, {100, 40}, {-0.5, -0.5}, {4.5, 1.5}}, 0.01,
                                     field, &error));
    for (int node = 0; node < 4000; node++)
        shares[node / 800] += field[node];
    ck_assert_double_eq_tol(shares[0] + shares[1], 0.75, 0.06);
    ck_assert_double_lt(shares[2], 1e-6);
    ck_assert_double_eq_tol(shares[0] + shares[1] + shares[2] + shares[3] + shares[4], 1, 1e-12);
}
END_TEST

/* An offset far above the differences must cost no digits. */
START_TEST(distances_between_fields_are_root_mean_squares) {
    enum { NODES = 9001, OBJECTS = 3, MODELS = 19 };
    double *values = keep((OBJECTS + MODELS) * NODES, sizeof *values), distances[OBJECTS * MODELS];
    uint64_t state = 1;
    for (int index = 0; index < (OBJECTS + MODELS) * NODES; index++)
        values[index] = 1e7 + next_uniform(&state);
    const double *models = values + OBJECTS * NODES;
    ASSERT_SUCCEEDS(bg_field_distances(context_for(_i), &(bg_fields){values, OBJECTS, NODES},
                                       &(bg_fields){models, MODELS, NODES}, distances, &error));
    for (int pair = 0; pair < OBJECTS * MODELS; pair++)
        ck_assert_double_eq_tol(
            distances[pair],
            sqrt(between2(values + pair / MODELS * NODES, models + pair % MODELS * NODES, NODES) /
                 NODES),
            1e-4);
}
END_TEST

START_TEST(a_far_model_does_not_blur_the_near_ones) {
    const double fields[] = {0, 0, 1, 1, 1e7, 1e7};
    double distances[3];
    ASSERT_SUCCEEDS(bg_field_distances(context_for(IN_C), &(bg_fields){fields + 2, 1, 2},
                                       &(bg_fields){fields, 3, 2}, distances, &error));
    ck_assert_double_eq_tol(distances[0], 1, 1e-9);
    ck_assert_double_eq(distances[1], 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_far_model_does_not_blur_the_near_ones);
    tcase_add_loop_test(tests, the_field_is_that_of_the_definition, 0, LENGTH(GRIDS));
    tcase_add_loop_test(tests, a_constant_is_kept_and_no_value_leaves_the_range, 0, LENGTH(GRIDS));
    tcase_add_test(tests, no_data_values_spoil_only_the_nodes_that_they_reach);
    tcase_add_test(tests, a_site_on_a_node_keeps_its_value);
    tcase_add_test(tests, coincident_sites_are_averaged_and_missing_values_skipped);
    tcase_add_test(tests, normalizing_undoes_a_change_of_units);
    tcase_add_test(tests, a_wrong_request_is_refused);
    tcase_add_test(tests, a_density_has_the_mass_where_the_points_are);
    tcase_add_loop_test(tests, distances_between_fields_are_root_mean_squares, IN_C, CPU_SHAPE + 1);
}
