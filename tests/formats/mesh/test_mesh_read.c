#include "formats/fixtures.h"

#include "formats/common/mesh.h"
#include "formats/registry.h"

#include <math.h>
#include <string.h>

#define TRIANGLE "v 0 0 0\nv 1 0 0\nv 0 1 0\n"
#define OFF_TRIANGLE "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n"
#define FACET(z)                                                                      \
    "facet normal 0 0 1.#QNAN\n outer loop\n  vertex 0 0 " z "\n  vertex 1 0 " z "\n" \
    "  VERTEX 0 1.5e0 " z "\n endloop\nendfacet\n"
#define PLY_VERTICES(type) \
    "element vertex 5\nproperty " type " x\nproperty " type " y\nproperty " type " z\n"
#define PLY_TRIANGLE(list)                                                                 \
    "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nelement face 1\nproperty " \
    "list uchar int " list "\nend_header\n0\n1\n2\n"
#define TEN "          "
#define ZERO "\0\0\0\0"
#define ONE "\0\0\x80\x3F"
#define STL_TITLE "solid part" TEN TEN TEN TEN TEN TEN TEN

static const char binary_stl[] =
    STL_TITLE "\1\0\0\0" ZERO ZERO ONE ZERO ZERO ONE ONE ZERO ONE ZERO ONE ONE "\x1F\x80";

/* A square, a triangle, and a vertex that no face uses. */
static const struct {
    const char *name, *bytes;
    size_t size;
} spellings[] = {
    {"a.obj", BYTES("v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 7 8 9\nf 1 2 3 4\nf 4 3 1\n")},
    {"a.OBJ",
     BYTES("\xEF\xBB\xBF# c:\\\r\nmtllib a\\b.mtl\r\no one\r\nv 0 0 0\r\nv\t1. 0 0 # one\r\n"
           "v 1 \\\r\n 1 0\r\nv 0 +1e0 0\r\nf -4/1 -3//1 -2/1/1\\\r\n-1\r\n\r\n"
           "o two\r\nv 7 8 9\r\nl 1 2\r\nf -2 3 -5#end")},
    {"a.obj", BYTES("f 1 2 3 4\rf 4 3 1\rv 0 0 0\rv 1 0 0\rv 1 1 0\rv 0 1 0\rv 7 8 9\r")},
    {"a.off", BYTES("# a\nOFF\n\n5 2 0 # b\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n7 8 9\n"
                    "4 0 1 2 3 255 0 0\n3 3 2 0\n")},
    {"a.off", BYTES("OFF5 2\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n7 8 9\n4 0 1 2 3\n3 3 2 0\n")},
    {"a.off", BYTES("5 2 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n7 8 9\n4 0 1 2 3\n3 3 2 0\n")},
    {"a.ply",
     BYTES("ply\nformat ascii 1.0\n" PLY_VERTICES(
         "double") "element face 2\nproperty list uchar float texcoord\n"
                   "property list uchar uint vertex_index\nproperty uchar red\nend_header\n"
                   "0 0 0\n1 0 0\n1 1 0\n0 1 0\n7 8 9\n1 0.123456789012 4 0 1 2 3 9\n0 3 3 2 0 "
                   "9\n")},
    {"a.ply", BYTES("ply\nformat binary_big_endian 1.0\nelement face 2\n"
                    "property list uchar short vertex_indices\n" PLY_VERTICES(
                        "uchar") "end_header\n"
                                 "\4\0\0\0\1\0\2\0\3\3\0\3\0\2\0\0"
                                 "\0\0\0\1\0\0\1\1\0\0\1\0\7\10\11")},
};

static mesh read_mesh(const char *path, notice_log *log) {
    mesh read;
    read_options options = {.notices = notices_into(log)};
    ASSERT_OK(mesh_read(path, &options, &read, &error));
    return read;
}

static void assert_noticed(const char *name, const char *text, const char *part) {
    notice_log log = {0};
    mesh read = read_mesh(scratch_text(name, text), &log);
    assert_contains(log.text, part);
    table_free(&read.vertices);
}

START_TEST(every_spelling_gives_the_same_mesh) {
    static const uint32_t triangles[] = {0, 1, 2, 0, 2, 3, 3, 2, 0}, faces[] = {0, 0, 1};
    notice_log log = {0};
    mesh read =
        read_mesh(scratch_file(spellings[_i].name, spellings[_i].bytes, spellings[_i].size), &log);
    table moved = read.vertices;
    ck_assert_str_eq(log.text, "");
    ASSERT_NUMBERS(&moved, "x", moved.columns[0].type, 0, 1, 1, 0, 7);
    ASSERT_NUMBERS(&moved, "y", moved.columns[0].type, 0, 0, 1, 1, 8);
    ASSERT_NUMBERS(&moved, "z", moved.columns[0].type, 0, 0, 0, 0, 9);
    ck_assert_uint_eq(read.triangle_count, 3);
    ck_assert_mem_eq(read.triangles, triangles, sizeof triangles);
    ck_assert_mem_eq(read.faces, faces, sizeof faces);
    table_free(&moved);
}
END_TEST

START_TEST(as_a_table_a_mesh_is_its_vertices_and_a_notice) {
    notice_log log = {0};
    read_options options = {.notices = notices_into(&log)};
    const char *path = scratch_file(spellings[_i].name, spellings[_i].bytes, spellings[_i].size);
    table vertices;
    ASSERT_OK(table_read(path, &options, &vertices, &error));
    ck_assert_uint_eq(vertices.rows, 5);
    assert_contains(log.text, "not the 2 face");
    table_free(&vertices);
}
END_TEST

START_TEST(a_cut_file_gives_an_error_or_valid_triangles) {
    for (size_t size = 0; size < spellings[_i].size; size++) {
        mesh read;
        const char *path = scratch_file(spellings[_i].name, spellings[_i].bytes, size);
        if (mesh_read(path, NULL, &read, NULL) != BG_OK)
            ck_assert(!read.triangle_count && !read.vertices.resources);
        for (uint64_t corner = 0; corner < 3 * read.triangle_count; corner++)
            ck_assert_uint_lt(read.triangles[corner], read.vertices.rows);
        table_free(&read.vertices);
    }
}
END_TEST

START_TEST(a_point_format_has_no_triangles) {
    notice_log log = {0};
    mesh read = read_mesh(scratch_text("a.csv", "x,y\n1,2\n"), &log);
    ck_assert_uint_eq(read.vertices.rows, 1);
    ck_assert_uint_eq(read.triangle_count, 0);
    table_free(&read.vertices);
}
END_TEST

START_TEST(obj_vertices_keep_their_attributes) {
    const table *read = read_lazy(scratch_text(
        "a.obj", "vn 0 0 1\nv 0 0 0\nvn 0 1 0\nv 0 0 0 .5 1 0\nvn 1.#IND 0 0\nv 0 0 0 2\n"));
    ASSERT_NUMBERS(read, "red", VALUE_F64, NAN, 0.5, NAN);
    ASSERT_NUMBERS(read, "weight", VALUE_F64, NAN, NAN, 2);
    ASSERT_NUMBERS(read, "ny", VALUE_F64, 0, 1, NAN);
    read = read_lazy(scratch_text("b.obj", TRIANGLE "vn 1 0 0\nvn 0 1 0\nvn 0 0 1\nf 1//2 2 3\n"));
    ck_assert_uint_eq(read->column_count, 3);
}
END_TEST

START_TEST(off_vertices_keep_their_attributes) {
    const table *read =
        read_lazy(scratch_text("a.off", "STCNOFF 1 0 0\n1 2 3 4 5 6 7 8 9 255 .25 .5\n"));
    ASSERT_NUMBERS(read, "nx", VALUE_F64, 4);
    ASSERT_NUMBERS(read, "red", VALUE_U8, 7);
    ASSERT_NUMBERS(read, "alpha", VALUE_U8, 255);
    ASSERT_NUMBERS(read, "t", VALUE_F64, 0.5);
    read = read_lazy(scratch_text("b.off", "COFF\n1 0 0\n1 2 3 1 0 0.5\n"));
    ASSERT_NUMBERS(read, "blue", VALUE_F64, 0.5);
}
END_TEST

START_TEST(ascii_stl_joins_its_solids) {
    static const uint32_t triangles[] = {0, 1, 2, 3, 4, 5};
    notice_log log = {0};
    const char *text = "solid a facet\n" FACET("2") "endsolid a\nsolid\n" FACET("3") "endsolid";
    mesh read = read_mesh(scratch_text("a.stl", text), &log);
    ASSERT_NUMBERS(&read.vertices, "y", VALUE_F64, 0, 0, 1.5, 0, 0, 1.5);
    ASSERT_NUMBERS(&read.vertices, "z", VALUE_F64, 2, 2, 2, 3, 3, 3);
    ck_assert_uint_eq(read.triangle_count, 2);
    ck_assert_mem_eq(read.triangles, triangles, sizeof triangles);
    table_free(&read.vertices);
    assert_cuts_unreadable("cut.stl", BYTES("solid\n" FACET("2") "endsolid"));
}
END_TEST

START_TEST(binary_stl_may_start_with_solid) {
    const table *read = read_lazy(scratch_file("a.stl", BYTES(binary_stl)));
    ASSERT_NUMBERS(read, "x", VALUE_F32, 0, 1, 0);
    ASSERT_NUMBERS(read, "y", VALUE_F32, 0, 0, 1);
    ASSERT_NUMBERS(read, "attribute", VALUE_U16, 0x801F, 0x801F, 0x801F);
    assert_cuts_unreadable("cut.stl", BYTES(binary_stl));
    assert_unreadable(scratch_file("b.stl", BYTES(STL_TITLE "\xFF\xFF\xFF\xFF" ZERO)),
                      "promises 4294967295");
}
END_TEST

START_TEST(what_may_be_lost_is_noticed) {
    assert_noticed("a.obj", TRIANGLE "f 1 2\nf 1 2 3\n", "fewer than three corners");
    assert_noticed("a.obj", TRIANGLE "f 1 2 3", "line 4 has no line end");
    assert_noticed("a.obj", TRIANGLE "surf 0 1 0 1 1 2 3\n", "line 4: \"surf\"");
    assert_noticed("a.obj", TRIANGLE "mtllib b.mtl\nvt 0 0\n", "no file b.mtl");
    assert_noticed("a.off", OFF_TRIANGLE "3 0 1 2\n3 0 1 2\n", "lines from 7 on");
}
END_TEST

static const char *const refusals[][3] = {
    {"a.obj", TRIANGLE "f 1 2 4\nf 1 2 3\n", "line 4: there is no vertex 4"},
    {"a.obj", TRIANGLE "f 1 2 4294967297\n", "no vertex 4294967297"},
    {"a.obj", TRIANGLE "f 1 2 18446744073709551617\n", "names no vertex"},
    {"a.obj", TRIANGLE "f 0 1 2\n", "line 4: \"0\" names no vertex"},
    {"a.obj", TRIANGLE "f 1 2 -4\nv 1 1 1\n", "\"-4\" names no vertex"},
    {"a.obj", TRIANGLE "f 1 2 2.5\n", "\"2.5\""},
    {"a.obj", TRIANGLE "f 1 2", "truncated"},
    {"a.obj", TRIANGLE "v 1 2\n", "line 4: a vertex has 2 values"},
    {"a.obj", TRIANGLE "v1 2 3\n", "\"v1\" is no OBJ statement"},
    {"a.obj", "v 1,5 2 3\n", "\"1,5\" is not a number"},
    {"a.obj", "v 1e999 2 3\n", "too large"},
    {"a.obj", "# nothing\n", "no vertices"},
    {"a.off", OFF_TRIANGLE "3 0 1 3\n", "line 6: there is no vertex 3"},
    {"a.off", OFF_TRIANGLE "3 0 1 -1\n", "\"-1\" is not a vertex index"},
    {"a.off", OFF_TRIANGLE "4000000000 0 1 2\n", "ends where a vertex index"},
    {"a.off", OFF_TRIANGLE, "after 0 of 1 faces"},
    {"a.off", "OFF\n99999999999999 0 0\n1 2 3\n", "after 1 of 99999999999999 vertices"},
    {"a.off", "OFF\n1 0 0\n1 2 3 4\n", "line 3: a vertex has 4 values"},
    {"a.off", "4OFF\n1 0 0\n1 2 3 4\n", "4OFF is not supported"},
    {"a.off", "OFF BINARY\n", "binary OFF"},
    {"a.off", "ply\n", "not with OFF"},
    {"a.stl", "solid\n" FACET("1"), "truncated"},
    {"a.stl", "solid\n" FACET("z"), "line 4: \"z\" is not a number"},
    {"a.ply", PLY_TRIANGLE("vertex_indices") "3 0 1 3\n", "face 0: there is no vertex 3"},
    {"a.ply", PLY_TRIANGLE("vertex_indices") "3 0 1 -1\n", "no vertex -1"},
    {"a.ply", PLY_TRIANGLE("corners") "3 0 1 2\n", "no list named vertex_indices"},
};

START_TEST(bad_files_are_refused_with_place_and_cause) {
    const char *path = scratch_text(refusals[_i][0], refusals[_i][1]);
    bg_error error = {0};
    mesh read;
    ck_assert_int_eq(mesh_read(path, NULL, &read, &error), BG_ERROR_DATA);
    assert_contains(error.message, path);
    assert_contains(error.message, refusals[_i][2]);
    ck_assert(!read.triangles && !read.vertices.rows);
}
END_TEST

START_TEST(binary_off_is_refused_by_name) {
    assert_unreadable(scratch_file("a.off", BYTES("OFF BINARY\n" ZERO ZERO ZERO)), "binary OFF");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_spelling_gives_the_same_mesh, 0, LENGTH(spellings));
    tcase_add_loop_test(tests, as_a_table_a_mesh_is_its_vertices_and_a_notice, 0,
                        LENGTH(spellings));
    tcase_add_loop_test(tests, a_cut_file_gives_an_error_or_valid_triangles, 0, LENGTH(spellings));
    tcase_add_test(tests, a_point_format_has_no_triangles);
    tcase_add_test(tests, obj_vertices_keep_their_attributes);
    tcase_add_test(tests, off_vertices_keep_their_attributes);
    tcase_add_test(tests, ascii_stl_joins_its_solids);
    tcase_add_test(tests, binary_stl_may_start_with_solid);
    tcase_add_test(tests, what_may_be_lost_is_noticed);
    tcase_add_loop_test(tests, bad_files_are_refused_with_place_and_cause, 0, LENGTH(refusals));
    tcase_add_test(tests, binary_off_is_refused_by_name);
}
