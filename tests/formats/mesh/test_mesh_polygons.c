#include "formats/fixtures.h"

#include "formats/common/mesh.h"
#include "formats/registry.h"

enum { MOST_CORNERS = 12, FAR = 5000000 };

/* Counter-clockwise. */
static const struct {
    int count, twice_area;
    int corners[MOST_CORNERS][2];
} shapes[] = {
    /* a dart */
    {4, 8, {{0, 0}, {2, 1}, {4, 0}, {2, 3}}},
    /* an L whose dent lies on a diagonal */
    {6, 6, {{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}}},
    /* the same, with the dent twice and a corner on an edge */
    {8, 6, {{0, 0}, {1, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 1}, {1, 2}, {0, 2}}},
    /* a comb */
    {12,
     22,
     {{0, 0},
      {5, 0},
      {5, 3},
      {4, 3},
      {4, 1},
      {3, 1},
      {3, 3},
      {2, 3},
      {2, 1},
      {1, 1},
      {1, 3},
      {0, 3}}},
    /* a frame */
    {10, 16, {{0, 0}, {3, 0}, {3, 3}, {0, 3}, {0, 0}, {1, 1}, {1, 2}, {2, 2}, {2, 1}, {1, 1}}},
    /* a line */
    {4, 0, {{0, 0}, {1, 0}, {2, 0}, {3, 0}}},
};

/* The shape lies far from the origin, across `flat_axis`; the face starts at corner `first`. */
static const char *write_shape(int shape, int flat_axis, int first, int direction) {
    const char *path = scratch_path("shape.obj");
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    int count = shapes[shape].count;
    for (int corner = 0; corner < count; corner++) {
        int position[3] = {FAR, FAR, FAR};
        position[(flat_axis + 1) % 3] += shapes[shape].corners[corner][0];
        position[(flat_axis + 2) % 3] += shapes[shape].corners[corner][1];
        fprintf(file, "v %d %d %d\n", position[0], position[1], position[2]);
    }
    fputs("f 1 2\nf", file);
    for (int corner = 0; corner < count; corner++)
        fprintf(file, " %d", (count + first + direction * corner) % count + 1);
    fclose(file);
    return path;
}

static int twice_area(int shape, const uint32_t *triangle) {
    const int *first = shapes[shape].corners[triangle[0]];
    const int *second = shapes[shape].corners[triangle[1]];
    const int *third = shapes[shape].corners[triangle[2]];
    return (second[0] - first[0]) * (third[1] - first[1]) -
           (second[1] - first[1]) * (third[0] - first[0]);
}

static void assert_covered(int shape, int flat_axis, int first, int direction) {
    mesh read;
    ASSERT_OK(mesh_read(write_shape(shape, flat_axis, first, direction), NULL, &read, &error));
    ck_assert_int_eq((int)read.triangle_count, shapes[shape].count - 2);
    int total = 0;
    for (uint64_t triangle = 0; triangle < read.triangle_count; triangle++) {
        int area = direction * twice_area(shape, read.triangles + 3 * triangle);
        ck_assert_int_ge(area, 0);
        ck_assert_uint_eq(read.faces[triangle], 1);
        total += area;
    }
    ck_assert_int_eq(total, shapes[shape].twice_area);
    table_free(&read.vertices);
}

START_TEST(triangles_cover_a_polygon_and_keep_its_winding) {
    for (int flat_axis = 0; flat_axis < 3; flat_axis++)
        for (int first = 0; first < shapes[_i].count; first++) {
            assert_covered(_i, flat_axis, first, 1);
            assert_covered(_i, flat_axis, first, -1);
        }
}
END_TEST

START_TEST(polygons_without_an_inside_still_give_triangles) {
    const char *text = "v 0 0 0\nv 1 1 0\nv 1 0 0\nv 0 1 0\nv nan 0 inf\nf 1 2 3 4\nf 1 2 5 3 4\n";
    mesh read;
    ASSERT_OK(mesh_read(scratch_text("crossed.obj", text), NULL, &read, &error));
    ck_assert_uint_eq(read.triangle_count, 5);
    table_free(&read.vertices);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, triangles_cover_a_polygon_and_keep_its_winding, 0, LENGTH(shapes));
    tcase_add_test(tests, polygons_without_an_inside_still_give_triangles);
}
