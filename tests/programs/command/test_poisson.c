#include "programs/command/shell.h"

#include "support/clouds.h"

#include <math.h>

START_TEST(a_box_gives_coordinates_classes_and_the_radii) {
    outcome done =
        succeeds("bluegrain poisson --box -2:-1,0:1,0:1,0:1 -n 30,90 -o out.csv --json --verify");
    ck_assert_mem_eq(text_of("out.csv"), "x,y,z,x3,class\n-1.", 18);
    assert_contains(done.out, "\"counts\": [\n    30,\n    90\n");
    assert_contains(done.out, "\"r_matrix\"");
    assert_contains(done.err, "class 1: 90 samples, radius 0.");
}
END_TEST

/* One quad, whose attributes are linear in x and y but for the label. */
START_TEST(samples_on_a_mesh_carry_its_attributes) {
    scratch_text(
        "quad.ply",
        "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\n"
        "property float z\nproperty double heat\nproperty uchar red\nproperty int label\n"
        "element face 2\nproperty list uchar int vertex_indices\nend_header\n"
        "0 0 2 0 0 10\n1 0 2 1 200 20\n1 1 2 4 200 30\n0 1 2 3 0 40\n3 0 0 1\n4 0 1 2 3\n");
    succeeds("bluegrain poisson quad.ply -n 200 -o out.npy");
    const table *made = table_of("out.npy");
    const double *x = column_of(made, "x"), *y = column_of(made, "y"),
                 *heat = column_of(made, "heat");
    ck_assert_uint_eq(made->rows, 200);
    for (int row = 0; row < 200; row++) {
        ck_assert_double_eq_tol(heat[row], x[row] + 3 * y[row], 1e-12);
        ck_assert_double_eq_tol(column_of(made, "red")[row], 200 * x[row], 0.501);
        ck_assert_double_eq(fmod(column_of(made, "label")[row], 10), 0);
        ck_assert_double_eq(column_of(made, "face")[row], 1);
        ck_assert_double_eq(column_of(made, "nz")[row], 1);
        ck_assert_double_eq(column_of(made, "b0")[row] + column_of(made, "b1")[row] +
                                column_of(made, "b2")[row],
                            1);
    }
    succeeds("bluegrain poisson quad.ply --vertices --radius 0.5 --indices rows.npy");
    assert_distinct_rows(rows_of("rows.npy", 4), 4, 4);
}
END_TEST

START_TEST(a_cloud_keeps_its_rows_and_can_give_the_radii) {
    scratch_text("in.csv", "x,y,r,name\n0,0,1,a\n0.9,0,1,a\n5,0,0.1,b\n5.2,0,0.1,c\n");
    succeeds("bluegrain poisson in.csv --radius-from r -o out.csv");
    ck_assert_uint_eq(table_of("out.csv")->rows, 3);
    assert_contains(text_of("out.csv"), "x,y,r,name\n");
    assert_contains(text_of("out.csv"), "5.2,0,0.1,c\n");
}
END_TEST

/* The image is dark grey on the left, and light red on the right. */
START_TEST(a_stipple_has_the_tones_of_its_image) {
    const uint8_t pixels[] = {102, 102, 102, 204, 153, 153};
    FILE *file = fopen(scratch_path("in.png"), "wb");
    ASSERT_OK(image_write_png(file, 2, 1, 3, pixels, &error));
    fclose(file);
    succeeds(_i ? "bluegrain stipple in.png -n 9k --colour --width 600 -o out.png"
                : "bluegrain stipple in.png -n 3k --width 600 -o out.png");
    image drawn = picture_of("out.png");
    double sums[2] = {0};
    ck_assert_uint_eq(drawn.height, 300);
    for (size_t pixel = 0; pixel < 600 * 300; pixel++)
        sums[pixel % 600 >= 300] += drawn.values[pixel * drawn.channels] / (300.0 * 300);
    ck_assert_double_eq_tol(sums[0], 0.4, 0.025);
    ck_assert_double_eq_tol(sums[1], _i ? 0.8 : 0.64, 0.025);
    succeeds(
        "bluegrain stipple in.png -n 50 -o out.svg && bluegrain stipple in.png -n 50 -o out.csv && "
        "bluegrain poisson --density in.png --box 0:20,0:10 --radius 1 -o dense.csv");
    assert_contains(text_of("out.svg"), "<svg");
    ck_assert_uint_eq(table_of("out.csv")->rows, 50);
    ck_assert_double_eq_tol((double)table_of("dense.csv")->rows, 0.65 * 100 * (0.4 + 0.64), 16);
}
END_TEST

START_TEST(black_is_stippled_black) {
    FILE *file = fopen(scratch_path("in.png"), "wb");
    ASSERT_OK(image_write_png(file, 2, 2, 1, (uint8_t[4]){0}, &error));
    fclose(file);
    succeeds("bluegrain stipple in.png -n 3000 -o out.png");
    image drawn = picture_of("out.png");
    double sum = 0;
    for (size_t pixel = 0; pixel < (size_t)drawn.width * drawn.height; pixel++)
        sum += drawn.values[pixel * drawn.channels];
    ck_assert_double_lt(sum / drawn.width / drawn.height, 0.005);
}
END_TEST

START_TEST(a_matrix_gives_the_distances) {
    outcome done =
        succeeds("bluegrain poisson --box 0:1,0:1 --r-matrix '0.25, 0.0625;0.0625,0.125' "
                 "-o out.csv --json");
    assert_contains(done.out, "[\n      0.25,\n      0.0625\n");
}
END_TEST

/* In a random mosaic, a quarter of a red cell's neighbours would be red. */
START_TEST(a_mosaic_gives_each_cell_a_class_and_spreads_each) {
    succeeds("bluegrain mosaic --size 60x40 --ratio 1,2,1 -o out.csv && bluegrain mosaic --size "
             "60x40 -o out.png");
    const double *classes = column_of(table_of("out.csv"), "class");
    image painted = picture_of("out.png");
    double counts[3] = {0}, red_pairs = 0;
    for (size_t cell = 0; cell < 2400; cell++) {
        counts[(int)classes[cell]]++;
        red_pairs += cell % 60 && classes[cell] == 0 && classes[cell - 1] == 0;
        ck_assert_float_eq(painted.values[3 * cell + (size_t)classes[cell]], 1);
    }
    ck_assert(counts[0] == 600 && counts[1] == 1200 && counts[2] == 600);
    ck_assert_double_lt(red_pairs / 600, 0.1);
}
END_TEST

START_TEST(wrong_usage_is_named) {
    static const char *const CASES[][2] = {
        {"poisson --radius 1 -o o.csv", "give a domain"},
        {"poisson --box 0:1 -o o.csv", "say how dense"},
        {"poisson --box 0-1 --radius 1 -o o.csv", "LOW:HIGH"},
        {"poisson --box 1:0 --radius 1 -o o.csv", "it must rise"},
        {"poisson --box 0:1 --radius 1 -n 5 -o o.csv", "both say how dense"},
        {"poisson --box 0:1 --radius 1,0 -o o.csv", "above zero"},
        {"poisson --box 0:1 -n 5% -o o.csv", "for the rows of a file"},
        {"poisson --box 0:1 -n 5 --indices i.npy", "for the rows of a file"},
        {"poisson --box 0:1 --r-matrix '1,2;2' -o o.csv", "a square of numbers"},
        {"poisson --box 0:1 --r-matrix '1,2;2,1,' -o o.csv", "a square of numbers"},
        {"poisson --box 0:1 --r-matrix '1,2;3,1' -o o.csv", "must be equal"},
        {"mosaic --size 4x4 -o o.jpg", "a picture ends in .png"},
        {"mosaic --size 4 -o o.csv", "WIDTHxHEIGHT"},
        {"mosaic --size 1x2 -o o.csv", "would get none"},
    };
    for (int index = 0; index < LENGTH(CASES); index++) {
        char line[128];
        snprintf(line, sizeof line, "bluegrain %s", CASES[index][0]);
        fails(line, 2, CASES[index][1]);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_box_gives_coordinates_classes_and_the_radii);
    tcase_add_test(tests, samples_on_a_mesh_carry_its_attributes);
    tcase_add_test(tests, a_cloud_keeps_its_rows_and_can_give_the_radii);
    tcase_add_loop_test(tests, a_stipple_has_the_tones_of_its_image, 0, 2);
    tcase_add_test(tests, a_mosaic_gives_each_cell_a_class_and_spreads_each);
    tcase_add_test(tests, black_is_stippled_black);
    tcase_add_test(tests, a_matrix_gives_the_distances);
    tcase_add_test(tests, wrong_usage_is_named);
}
