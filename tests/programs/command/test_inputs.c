/* Formats, several files, and coordinates that are not plain lengths, through the command. */
#include "programs/command/shell.h"

#include "support/clouds.h"

#include <math.h>

static const char *const FORMATS[] = {"npy", "ply", "csv", "tsv.gz", "xyz", "pts", "las",
                                      "pcd", "vtk", "vtu", "h5",     "obj", "off"};

/* The coordinates are whole eighths, which every format holds exactly. */
static void write_eighths(const char *name, int first, int end) {
    FILE *file = fopen(scratch_path(name), "w");
    ck_assert_ptr_nonnull(file);
    fputs("x,y,z\n", file);
    for (uint64_t row = first; row < (uint64_t)end; row++) {
        uint64_t state = row;
        for (int axis = 0; axis < 3; axis++)
            fprintf(file, "%.3f%c", 5e6 + floor(4000 * next_uniform(&state)) / 8, ",,\n"[axis]);
    }
    fclose(file);
}

START_TEST(the_same_table_in_any_format_gives_the_same_indices) {
    write_eighths("raw.csv", 0, 600);
    char line[1024];
    const char *format = FORMATS[_i];
    snprintf(line, sizeof line,
             "for out in in.csv in.%s; do bluegrain sample raw.csv -n 100%% -o $out; done && "
             "bluegrain sample in.csv -n 40 --indices a.npy -o a.csv && "
             "bluegrain sample in.%s -n 40 --indices b.npy -o b.csv && "
             "bluegrain sample in.%s -n 40 -o in.%s && bluegrain info in.%s",
             format, format, format, format, format);
    assert_contains(succeeds(line).out, "rows         40\n");
    assert_same_rows(rows_of("b.npy", 40), rows_of("a.npy", 40), 40);
    ck_assert_mem_eq(column_of(table_of("b.csv"), "y"), column_of(table_of("a.csv"), "y"),
                     40 * sizeof(double));
}
END_TEST

START_TEST(several_files_are_one_data_set) {
    write_eighths("all.csv", 0, 500);
    write_eighths("a.csv", 0, 7);
    write_eighths("b.csv", 7, 7);
    write_eighths("c.csv", 7, 500);
    succeeds("bluegrain sample all.csv -n 50 -o one.csv --indices one.npy && "
             "bluegrain sample a.csv b.csv c.csv -n 50 -o three.csv --indices three.npy && "
             "cmp one.npy three.npy && cmp one.csv three.csv");
    scratch_text("flat.csv", "x,y\n1,2\n");
    fails("bluegrain sample a.csv flat.csv -n 1 -o o.csv", 1, "flat.csv has no column \"z\"");
}
END_TEST

/* Rows 0 and 1 are neighbours across the date line, and rows 2 and 3 across the pole. */
START_TEST(on_the_sphere_the_date_line_and_the_poles_are_no_edges) {
    scratch_text("in.csv", "Latitude,Longitude\n0,-179.9\n0,179.9\n89.9,-90\n89.9,90\n");
    for (int seed = 0; seed < 8; seed++) {
        char line[128];
        snprintf(line, sizeof line,
                 "bluegrain sample in.csv --sphere -n 2 --indices i.npy --seed %d", seed);
        succeeds(line);
        ck_assert_uint_ne(rows_of("i.npy", 2)[0] / 2, rows_of("i.npy", 2)[1] / 2);
    }
    assert_contains(succeeds("bluegrain sample in.csv -n 2 -o o.csv").err, "--sphere");
    fails("printf 'x,y\\n1,95\\n' | bluegrain sample - --sphere -n 1 -o o.csv", 1,
          "latitude 95 is not on the globe");
}
END_TEST

START_TEST(normalized_axes_do_not_depend_on_their_units) {
    write_eighths("in.csv", 0, 400);
    outcome done = succeeds(
        "awk -F, 'NR == 1 { print; next } { printf \"%s,%s,%.0f\\n\", $1, $2, $3 * 4096 }' in.csv "
        "> tall.csv && "
        "bluegrain sample in.csv -n 30 --normalize --indices a.npy -q && "
        "bluegrain sample tall.csv -n 30 --normalize --indices b.npy -q && cmp a.npy b.npy");
    ck_assert_str_eq(done.err, "");
    assert_contains(succeeds("bluegrain sample tall.csv -n 30 --indices c.npy -q").err,
                    "the units look mixed: z spans");
}
END_TEST

START_TEST(a_vector_is_its_length_or_one_component) {
    const double vectors[4][3] = {{0, 0, 0}, {0, 3, -4}, {0, 0, 0}, {-2, 0, 0}};
    table made = {.rows = 4};
    ASSERT_OK(table_add_column(
        &made,
        &(column){
            .name = "velocity", .type = VALUE_F64, .components = 3, .data = (const void *)vectors},
        &error));
    ASSERT_OK(table_write(scratch_path("in.npy"), &made, NULL, &error));
    table_free(&made);
    succeeds("bluegrain sample in.npy --importance velocity -n 2 --indices i.npy");
    ck_assert_uint_eq(rows_of("i.npy", 2)[0] * rows_of("i.npy", 2)[1], 3);
    succeeds(
        "bluegrain sample in.npy --coords velocity.x --importance velocity.y -n 1 --indices i.npy");
    ck_assert_uint_eq(rows_of("i.npy", 1)[0], 1);
    fails("bluegrain sample in.npy --importance velocity.2 -n 1 --indices i.npy", 1,
          "row 1 (from zero) is -4");
    fails("bluegrain sample in.npy --coords velocity.w -n 1 --indices i.npy", 1,
          "has 3 components");
}
END_TEST

START_TEST(info_describes_a_file_even_without_coordinates) {
    scratch_text("in.csv", "X (m),Y (m),\"a\"\"b\"\n1,2.5,p\n-3,NA,q\n");
    const char *shown = succeeds("bluegrain info in.csv | tr -s ' '").out;
    assert_contains(shown, "rows 2\ncoordinates X (m), Y (m)\nskipped 1 ");
    assert_contains(shown, "X (m) int64 -3 1\nY (m) float64 2.5 2.5 1\na\"b text");
    assert_contains(succeeds("bluegrain info in.csv --json").out, "\"name\": \"a\\\"b\"");
    assert_contains(succeeds("printf 'a,b\\n1,2\\n' | bluegrain info -").out, "pass --coords");
    fails("printf 'lon,lat,easting,northing\\n1,2,3,4\\n' | bluegrain sample - -n 1 -o o.csv", 1,
          "pass --coords");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_same_table_in_any_format_gives_the_same_indices, 0,
                        LENGTH(FORMATS));
    tcase_add_test(tests, several_files_are_one_data_set);
    tcase_add_test(tests, on_the_sphere_the_date_line_and_the_poles_are_no_edges);
    tcase_add_test(tests, normalized_axes_do_not_depend_on_their_units);
    tcase_add_test(tests, a_vector_is_its_length_or_one_component);
    tcase_add_test(tests, info_describes_a_file_even_without_coordinates);
}
