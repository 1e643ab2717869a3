/* version-1/ was saved by bluegrain 0.1, from 9 rows of "left" and 12 of "right". Never rewrite it.
 */
#include "formats/fixtures.h"
#include "formats/models/models.h"

START_TEST(models_of_version_1_open_whole) {
    table owner = {0};
    model_set models;
    ASSERT_OK(models_read(SAVED_MODELS "/version-1", &owner, &models, &error));
    ck_assert_ptr_null(models.values);
    ck_assert_double_eq(models.bandwidth, 0.12980920297276846);
    ck_assert_uint_eq(models.grid.dimensions, 2);
    ck_assert_str_eq(models.coordinates[1], "y");
    ck_assert_double_eq(models.grid.low[0], -1.05);
    ck_assert_double_eq(models.grid.high[1], 3.45);
    ck_assert_uint_eq(bg_grid_nodes(&models.grid), 36);
    ck_assert_uint_eq(models.count, 2);
    ck_assert_str_eq(models.classes[1].name, "right");
    ck_assert_uint_eq(models.classes[1].rows, 12);
    ck_assert_double_eq(models.fields[6 * 1 + 2], 0.2168883812257534);
    ck_assert_double_eq(models.fields[36 + 6 * 4 + 3], 0.11439406053693381);
    double sum = 0;
    for (int node = 0; node < 2 * 36; node++)
        sum += models.fields[node];
    ck_assert_double_eq_tol(sum, 2, 1e-12);
    table_free(&owner);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, models_of_version_1_open_whole);
}
