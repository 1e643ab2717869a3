/* Fields are the same on every back end. The GPU shape scatters the spans, and the others gather.
 */
#include "support/contexts.h"

static const bg_reconstruct_options AS_GIVEN = {.size = sizeof AS_GIVEN, .refine = 1};

static void assert_same_field(back_end which, const bg_points *sites, bg_grid grid,
                              uint64_t nodes) {
    bg_values values = make_cloud(CLOUD_UNIFORM, sites->count, 1, 9);
    double *expected = keep(nodes, sizeof *expected), *actual = keep(nodes, sizeof *actual);
    ASSERT_SUCCEEDS(
        bg_reconstruct(context_for(IN_C), sites, &values, &grid, &AS_GIVEN, expected, &error));
    ASSERT_SUCCEEDS(
        bg_reconstruct(context_for(which), sites, &values, &grid, &AS_GIVEN, actual, &error));
    ck_assert_mem_eq(actual, expected, nodes * sizeof *actual);
}

START_TEST(sibson_gives_the_same_field) {
    bg_points sites = make_cloud(CLOUD_UNIFORM, 4, 3, 1);
    assert_same_field(_i, &sites, (bg_grid){3, {3, 2, 5}, {0}, {1, 0.5, 1}}, 30);
    for (cloud_kind kind = 0; kind < CLOUD_KINDS && !small_jobs(); kind++) {
        sites = make_cloud(kind, 300, 3, kind);
        assert_same_field(_i, &sites, (bg_grid){3, {19, 13, 17}, {-0.1, 0, 0}, {1, 1, 2}},
                          19 * 13 * 17);
    }
}
END_TEST

void add_tests(TCase *tests) {
    add_device_test(tests, sibson_gives_the_same_field);
}
