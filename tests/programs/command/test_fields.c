/* reconstruct and classify. */
#include "programs/command/shell.h"

#include "support/clouds.h"

#include <math.h>

START_TEST(a_field_is_indexed_by_x_first) {
    scratch_text("in.csv", "x,y,a,b\n0,0,1,10\n4,0,2,20\n0,1,3,\n4,1,4,40\n");
    outcome done =
        succeeds("bluegrain reconstruct in.csv --values a,b --grid 5x2 -o f.npy --json --verify");
    array field = array_of("f.npy");
    const double(*nodes)[2][2] = field.values;
    ck_assert(field.rank == 3 && field.shape[0] == 5 && field.shape[1] == 2);
    ck_assert(nodes[4][0][0] == 2 && nodes[0][1][0] == 3 && nodes[4][1][1] == 40);
    ck_assert_double_eq(reported(done.out, "missing_values"), 1);

    succeeds("bluegrain reconstruct in.csv --values a --grid 9x3 --box 0:8,0:1 --max-distance 1 -o "
             "f.png");
    image picture = picture_of("f.png");
    ck_assert(picture.width == 9 && picture.height == 3);
    succeeds("bluegrain reconstruct in.csv --values a --grid 5x2 -o f.vtk");
    assert_contains(text_of("f.vtk"), "DIMENSIONS 5 2 1");

    fails("bluegrain reconstruct in.csv --values a --grid 5x2x2 -o f.npy", 2, "2 coordinates");
    fails("bluegrain reconstruct in.csv --values a,b --grid 5x2 -o f.png", 2, "one column");
    fails("bluegrain reconstruct in.csv --values a --at in.csv --refine 1 -o f.csv", 2, "--at");
    fails("bluegrain reconstruct in.csv --values a,a --grid 5x2 -o f.vtk", 2, "twice");
    fails("bluegrain reconstruct in.csv --values c --grid 5x2 -o f.npy", 1, "\"c\"");
}
END_TEST

/* A ring and a disk with one centre, which no centroid tells apart. */
static void write_shapes(const char *name, int first_kind, int last_kind, int rows,
                         uint64_t state) {
    FILE *file = fopen(scratch_path(name), "w");
    ck_assert_ptr_nonnull(file);
    fputs("kind,u,v,level\n", file);
    for (int kind = first_kind; kind <= last_kind; kind++) {
        for (int row = 0; row < rows; row++) {
            double angle = 2 * M_PI * next_uniform(&state),
                   radius = 2 * kind + next_uniform(&state);
            fprintf(file, "%s,%g,%g,%d\n", kind ? "\"a \"\"ring\"\"\"" : "disk",
                    radius * cos(angle), 1000 * radius * sin(angle), kind);
        }
    }
    fclose(file);
}

START_TEST(objects_go_to_the_class_that_they_came_from) {
    write_shapes("known.csv", 0, 1, 200, 1);
    write_shapes("one.csv", 1, 1, 30, 2);
    write_shapes("two.csv", 0, 0, 30, 3);
    succeeds(_i ? "bluegrain classify --train known.csv --label kind --coords u,v --values level "
                  "--save m"
                : "bluegrain classify --train known.csv --label kind --coords u,v --save m");
    succeeds("bluegrain classify one.csv two.csv --models m -o ranks.csv");
    const table *ranks = table_of("ranks.csv");
    assert_cell(ranks, "class", 0, BYTES("a \"ring\""));
    assert_cell(ranks, "class", 2, BYTES("disk"));
    ck_assert_double_lt(column_of(ranks, "distance")[0], 0.7 * column_of(ranks, "distance")[1]);

    scratch_text("far.csv", "u,v,level\n30,30000,0\n");
    if (!_i)
        assert_contains(succeeds("bluegrain classify far.csv --models m").err, "overlaps no class");
    fails("bluegrain classify one.csv --models m -o ranks.ply", 2, ".csv");

    succeeds("bluegrain classify --train two.csv --label kind --coords u,v --save m");
    ck_assert_str_eq(succeeds("ls m | wc -l").out, "2\n");
}
END_TEST

/* Version 1 of the format, spelt out: every later release must read it. */
START_TEST(models_of_version_one_are_read) {
    succeeds("mkdir m");
    scratch_text(
        "m/manifest.json",
        "{\"format\": \"bluegrain models\", \"version\": 1, \"values\": \"v\", \"bandwidth\": 0,\n"
        "\"axes\": [{\"column\": \"t\", \"nodes\": 2, \"low\": 0, \"high\": 1}],\n"
        "\"classes\": [{\"name\": \"far\", \"rows\": 5, \"file\": \"class-0.npy\"},\n"
        "{\"name\": \"near\", \"rows\": 6, \"file\": \"class-1.npy\"}]}\n");
    save_array("m/class-0.npy", (array){1, {2}, VALUE_F64, (double[]){9, 10}});
    save_array("m/class-1.npy", (array){1, {2}, VALUE_F64, (double[]){0, 3}});
    scratch_text("object.csv", "t,v\n0,1\n1,2\n");
    outcome done = succeeds("bluegrain classify object.csv --models m --json");
    assert_contains(done.out, "\"class\": \"near\"");
    ck_assert_double_eq_tol(reported(done.out, "near"), 1, 1e-4);
    ck_assert_double_eq_tol(reported(done.out, "far"), 8, 1e-4);

    save_array("m/class-1.npy", (array){1, {1}, VALUE_F64, (double[]){0}});
    fails("bluegrain classify object.csv --models m", 1, "class-1.npy");
    succeeds("cp m/manifest.json good; sed -i 's/far/f\\xe9r/' m/manifest.json");
    fails("bluegrain classify object.csv --models m", 1, "UTF-8");
    succeeds("cp good m/manifest.json; sed -i 's/\"version\": 1/\"version\": 99/' m/manifest.json");
    fails("bluegrain classify object.csv --models m", 1, "version 99");
    fails("bluegrain classify --train object.csv --label v --coords t --save m", 1, "version 99");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_field_is_indexed_by_x_first);
    tcase_add_loop_test(tests, objects_go_to_the_class_that_they_came_from, 0, 2);
    tcase_add_test(tests, models_of_version_one_are_read);
}
