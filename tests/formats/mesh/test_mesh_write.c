#include "formats/fixtures.h"
#include "formats/registry.h"

static const char *const names[] = {"out.obj", "out.off"};

static const table *coloured_point(void) {
    return read_plain(scratch_text(
        "in.ply", "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty double y\n"
                  "property int z\nproperty uchar red\nproperty uchar green\nproperty uchar blue\n"
                  "property float nx\nproperty float ny\nproperty float nz\nproperty int id\n"
                  "end_header\n0.1 5600000.123456789 -3 255 51 0 0 0 1 7\n"));
}

START_TEST(points_survive_exactly_and_lost_columns_are_named) {
    notice_log log = {0};
    write_options options = {.notices = notices_into(&log)};
    const char *path = scratch_path(names[_i]);
    ASSERT_OK(table_write(path, coloured_point(), &options, &error));
    assert_contains(log.text, "\"id\" is left out");
    const table *read = read_lazy(path);
    ASSERT_NUMBERS(read, "x", VALUE_F64, 0.1F);
    ASSERT_NUMBERS(read, "y", VALUE_F64, 5600000.123456789);
    ASSERT_NUMBERS(read, "z", VALUE_F64, -3);
}
END_TEST

START_TEST(obj_keeps_colours_and_normals) {
    const char *path = scratch_path("out.obj");
    ASSERT_OK(table_write(path, coloured_point(), NULL, &error));
    const table *read = read_lazy(path);
    ASSERT_NUMBERS(read, "nz", VALUE_F64, 1);
    ASSERT_NUMBERS(read, "green", VALUE_F64, 0.2);
}
END_TEST

START_TEST(the_chosen_coordinates_are_the_position) {
    static const char *const expected[] = {"v 2.5 1.5 0\n", "OFF\n1 0 0\n2.5 1.5 0\n"};
    const table *points = read_plain(scratch_text("in.csv", "name,lat,lon\na,1.5,2.5\n"));
    notice_log log = {0};
    write_options options = {
        .notices = notices_into(&log), .coordinates = {"lon", "lat"}, .dimensions = 2};
    const char *path = scratch_path(names[_i]);
    ASSERT_OK(table_write(path, points, &options, &error));
    ck_assert_str_eq(file_contents(path, NULL), expected[_i]);
    assert_contains(log.text, "\"name\" is left out");
    assert_contains(log.text, "z is written as zero");
    ck_assert_int_eq(table_write(path, points, NULL, NULL), BG_ERROR_ARGUMENT);
}
END_TEST

START_TEST(stl_is_refused_with_the_reason) {
    bg_error error = {0};
    ck_assert_int_eq(table_check_writable("out.STL", &error), BG_ERROR_ARGUMENT);
    assert_contains(error.message, "only triangles");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, points_survive_exactly_and_lost_columns_are_named, 0, LENGTH(names));
    tcase_add_loop_test(tests, the_chosen_coordinates_are_the_position, 0, LENGTH(names));
    tcase_add_test(tests, obj_keeps_colours_and_normals);
    tcase_add_test(tests, stl_is_refused_with_the_reason);
}
