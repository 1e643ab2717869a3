#include "programs/command/shell.h"

#include "formats/common/mesh.h"
#include "support/clouds.h"

#include <math.h>
#include <stdlib.h>

START_TEST(a_cloud_gives_its_rows_their_distances_and_the_cells) {
    scratch_text("in.csv", "x,y,name\n0,0,a\n1,0,b\n8,6,c\n0,3,d\nnan,0,e\n");
    outcome done =
        succeeds("bluegrain farthest in.csv --start 0 -n 3 -o out.csv --labels cells.npy --json");
    ck_assert_str_eq(text_of("out.csv"), "x,y,name,distance\n0,0,a,inf\n8,6,c,10\n0,3,d,3\n");
    ASSERT_NUMBERS(table_of("cells.npy"), "x", VALUE_I64, 0, 0, 1, 2, -1);
    ck_assert_double_eq(reported(done.out, "radius"), 1);
    succeeds("bluegrain farthest in.csv --start 0 --radius 3 --indices two.npy");
    succeeds("bluegrain farthest in.csv --keep two.npy -n 100% --indices all.npy");
    assert_same_rows(rows_of("all.npy", 4), (uint64_t[]){0, 2, 3, 1}, 4);
}
END_TEST

START_TEST(adaptive_samples_rebuild_an_image_best) {
    enum { WIDTH = 160, HEIGHT = 120 };
    static uint8_t pixels[HEIGHT][WIDTH];
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            pixels[y][x] = (uint8_t)(130 + 100 * tanh((hypot(x - 60, y - 50) - 30) / 2));
    output file = {0};
    ASSERT_OK(output_open(scratch_path("disk.png"), &file, &error));
    ASSERT_OK(image_write_png(file.stream, WIDTH, HEIGHT, 1, pixels[0], &error));
    ASSERT_OK(output_commit(&file, &error));
    double uniform =
        reported(succeeds("bluegrain farthest disk.png -n 3% --preview u.png --json").out, "psnr");
    outcome done = succeeds("bluegrain farthest disk.png -n 3% --cost gradient --preview a.png -o "
                            "a.csv --labels cells.npy --json");
    ck_assert_double_gt(reported(done.out, "psnr"), uniform + 2);
    assert_contains(done.out, "on the host");
    const table *made = table_of("a.csv");
    array cells = array_of("cells.npy");
    ck_assert(made->rows == 576 && cells.rank == 2 && cells.shape[0] == HEIGHT);
    for (int row = 0; row < 576; row += 25) {
        int x = (int)column_of(made, "x")[row], y = (int)column_of(made, "y")[row];
        ck_assert_double_eq(column_of(made, "grey")[row], pixels[y][x]);
        ck_assert_double_eq(((const double *)cells.values)[y * WIDTH + x], row);
    }
    fails("bluegrain farthest u.png -n 5 --cost cells.npy --level 0 -o out.csv", 2, "3 dimensions");
}
END_TEST

START_TEST(a_volume_is_a_grid_or_holds_a_surface) {
    static float heights[20][21][22];
    for (int x = 0; x < 20; x++)
        for (int y = 0; y < 21; y++)
            for (int z = 0; z < 22; z++)
                heights[x][y][z] = (float)hypot(hypot(x - 9.0, y - 10.0), z - 11.0);
    save_array("ball.npy", (array){3, {20, 21, 22}, VALUE_F32, heights});
    succeeds("bluegrain farthest ball.npy --start 0 -n 2 --box 0:1,0:2,5:6 -o out.csv");
    ASSERT_NUMBERS(table_of("out.csv"), "z", VALUE_I64, 5, 6);

    static const char *const NAMES[] = {"coarse.ply", "coarse.obj", "coarse.off"};
    char line[128];
    snprintf(line, sizeof line, "bluegrain farthest ball.npy --level 7.5 -n 30 --mesh-out %s",
             NAMES[_i]);
    succeeds(line);
    mesh coarse;
    ASSERT_OK(mesh_read(scratch_path(NAMES[_i]), NULL, &coarse, &error));
    ck_assert(coarse.vertices.rows == 30 && coarse.triangle_count == 56);
    table_free(&coarse.vertices);
    const table *made = table_of(NAMES[_i]);
    ck_assert_double_eq_tol(hypot(hypot(column_of(made, "x")[7] - 9, column_of(made, "y")[7] - 10),
                                  column_of(made, "z")[7] - 11),
                            7.5, 0.05);
    fails("bluegrain farthest ball.npy --level 99 -n 5 -o out.csv", 1, "never cross the level 99");
}
END_TEST

START_TEST(a_mesh_is_marched_over_with_its_cost) {
    scratch_text(
        "bend.ply",
        "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty "
        "float z\n"
        "property float slow\nelement face 2\nproperty list uchar int vertex_indices\nend_header\n"
        "0 -1 0 3\n0 1 0 3\n2 0 0 3\n2 0 0.5 3\n3 0 1 2\n3 1 0 3\n");
    succeeds("bluegrain farthest bend.ply --start 2 -n 2 --cost slow -o out.csv");
    ck_assert_double_eq_tol(column_of(table_of("out.csv"), "distance")[1],
                            3 * (sqrt(5) + sqrt(4.25)), 1e-4);
    succeeds("bluegrain farthest bend.ply --vertices --start 2 -n 2 -o out.csv");
    ck_assert_double_eq_tol(column_of(table_of("out.csv"), "distance")[1], sqrt(5), 1e-6);
}
END_TEST

/* The cells of two opposite corners of a square meet along the other diagonal. */
START_TEST(the_cells_can_be_drawn) {
    save_array("flat.npy", (array){2, {60, 60}, VALUE_F64, keep(3600, sizeof(double))});
    succeeds("bluegrain farthest flat.npy --start 0 -n 2 --cells cells.png");
    image drawn = picture_of("cells.png");
    int black = 0;
    ck_assert(drawn.width == 60 && drawn.values[0] > 0.8 && drawn.values[1] < 0.2);
    for (size_t pixel = 0; pixel < 3600; pixel++) {
        black += drawn.values[3 * pixel] == 0;
        ck_assert(drawn.values[3 * pixel] > 0 || abs((int)(pixel / 60 + pixel % 60) - 59) <= 1);
    }
    ck_assert_int_ge(black, 59);
}
END_TEST

/* A prism with vertices only along its creases, and a triangle far away that gets one sample. */
static void write_prism(int rings) {
    FILE *file = fopen(scratch_path("prism.obj"), "w");
    for (int vertex = 0; vertex < 3 * rings; vertex++) {
        int ring = vertex / 3, crease = vertex % 3;
        fprintf(file, "v %d %d %g\n", crease == 1, crease == 2, ring * (1 + crease * 0.3));
    }
    for (int vertex = 0; vertex < 3 * rings - 3; vertex++) {
        int next = vertex - vertex % 3 + (vertex + 1) % 3;
        fprintf(file, "f %d %d %d %d\n", vertex + 1, next + 1, next + 4, vertex + 4);
    }
    fputs("v 99 0 0\nv 99.01 0 0\nv 99 0.01 0\nf -3 -2 -1\n", file);
    fclose(file);
}

START_TEST(a_decimated_mesh_has_no_flat_face_and_no_unused_vertex) {
    write_prism(30);
    succeeds("bluegrain farthest prism.obj -n 60 --mesh-out out.ply");
    mesh coarse;
    ASSERT_OK(mesh_read(scratch_path("out.ply"), NULL, &coarse, &error));
    const double *x = column_of(&coarse.vertices, "x"), *y = column_of(&coarse.vertices, "y");
    bool is_used[60] = {0};
    ck_assert(coarse.triangle_count > 20 && coarse.vertices.rows < 60);
    for (const uint32_t *own = coarse.triangles; own < coarse.triangles + 3 * coarse.triangle_count;
         own += 3) {
        is_used[own[0]] = is_used[own[1]] = is_used[own[2]] = true;
        ck_assert(x[own[0]] != x[own[1]] || x[own[0]] != x[own[2]] || y[own[0]] != y[own[1]] ||
                  y[own[0]] != y[own[2]]);
    }
    for (uint64_t vertex = 0; vertex < coarse.vertices.rows; vertex++)
        ck_assert(is_used[vertex]);
    table_free(&coarse.vertices);
}
END_TEST

/* Three pages of a book share its spine. */
START_TEST(edges_of_three_faces_are_counted) {
    scratch_text("book.obj",
                 "v 0 0 0\nv 0 0 1\nv 1 0 0\nv 0 1 0\nv -1 -1 0\nf 1 2 3\nf 2 1 4\nf 1 2 5\n");
    assert_contains(succeeds("bluegrain farthest book.obj -n 5 --mesh-out out.ply").err,
                    "1 non-manifold edge,");
}
END_TEST

START_TEST(a_percentage_is_of_what_can_be_chosen) {
    scratch_text("split.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\nv 5 5 5\n"
                              "f 1 2 3\nf 4 6 5\n");
    static const struct {
        const char *line;
        double samples;
    } CASES[] = {
        {"bluegrain farthest split.obj -n 100% -o out.csv --json", 4},
        {"bluegrain farthest split.obj -n 50% -o out.csv --json", 2},
        {"bluegrain farthest split.obj --vertices --geodesic -n 100% -o out.csv --json", 5}};
    for (int index = 0; index < LENGTH(CASES); index++)
        ck_assert_double_eq(reported(succeeds(CASES[index].line).out, "samples"),
                            CASES[index].samples);
}
END_TEST

START_TEST(wrong_requests_are_explained_and_write_nothing) {
    scratch_text("in.csv", "x,y\n0,0\n1,0\n");
    fails("bluegrain farthest in.csv -o out.csv", 2, "--count or --radius");
    fails("bluegrain farthest in.csv -n 1 --cost x -o out.csv", 2, "pass --geodesic");
    fails("bluegrain farthest in.csv -n 1 --preview p.png", 2, "for an image or a grid");
    fails("bluegrain farthest in.csv -n 1 --mesh-out m.ply", 2, "only from a mesh");
    fails("bluegrain farthest in.csv -n 1 --mesh-out m.stl", 2, ".ply, .obj or .off");
    fails("bluegrain farthest in.csv -n 1 --labels a.npy --indices a.npy", 2, "both a.npy");
    fails("bluegrain farthest in.csv -n 1 --start 2 -o out.csv", 1, "row 2");
    fails("bluegrain farthest in.csv -n 3 -o out.csv --labels cells.npy", 1, "3 samples from 2");
    ck_assert_str_eq(succeeds("ls -A | grep -E 'out.csv|cells|tmp' || true").out, "");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_cloud_gives_its_rows_their_distances_and_the_cells);
    tcase_add_test(tests, adaptive_samples_rebuild_an_image_best);
    tcase_add_loop_test(tests, a_volume_is_a_grid_or_holds_a_surface, 0, 3);
    tcase_add_test(tests, the_cells_can_be_drawn);
    tcase_add_test(tests, a_decimated_mesh_has_no_flat_face_and_no_unused_vertex);
    tcase_add_test(tests, edges_of_three_faces_are_counted);
    tcase_add_test(tests, a_percentage_is_of_what_can_be_chosen);
    tcase_add_test(tests, a_mesh_is_marched_over_with_its_cost);
    tcase_add_test(tests, wrong_requests_are_explained_and_write_nothing);
}
