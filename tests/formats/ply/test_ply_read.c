#include "formats/fixtures.h"
#include "formats/registry.h"

#include <math.h>

#define ASCII "ply\nformat ascii 1.0\n"
#define BINARY "ply\nformat binary_little_endian 1.0\n"
#define ONE_VERTEX(property) "element vertex 1\nproperty " property "\nend_header\n"

/* Faces before the vertices, a list between two scalars, and edges after them. */
#define MESH(encoding, end)                                                                      \
    "ply" end "format " encoding " 1.0" end "comment a mesh" end "element face 1" end            \
    "property list uint8 int16 vertex_indices" end "element vertex 2" end "property float x" end \
    "property list ushort short near" end "property char tag" end "element edge 1" end           \
    "property uchar from" end "end_header" end

static const struct {
    const char *bytes;
    size_t size;
} meshes[] = {
    {BYTES(MESH("binary_little_endian", "\n") "\1\1\0"
                                              "\0\0\xC0\x3F\2\0\1\1\xFE\xFF\xFD"
                                              "\0\0\0\xC0\0\0\7"
                                              "\1")},
    {BYTES(MESH("binary_big_endian", "\r\n") "\1\0\1"
                                             "\x3F\xC0\0\0\0\2\1\1\xFF\xFE\xFD"
                                             "\xC0\0\0\0\0\0\7"
                                             "\1")},
    {BYTES(MESH("ascii", "\n") "1 1\n1.5 2 257 -2 -3\n\n -2e0\t0 7.0 \n1")},
    {BYTES(MESH("ascii", "\r\n") "1 1\r\n1.5 2 257 -2 -3\r\n-2 0 +7\r\n1")},
    {BYTES(MESH("ascii", "\r") "1 1\r1.5 2 257 -2 -3\r-2 0 7\r1")},
};

static const char *notices_of(const char *text) {
    static notice_log log;
    table vertices;
    read_options options = {notices_into(&log)};
    ASSERT_OK(table_read(scratch_text("in.ply", text), &options, &vertices, &error));
    table_free(&vertices);
    return log.text;
}

START_TEST(every_encoding_gives_the_same_vertices) {
    const table *vertices = read_lazy(scratch_file("in.PLY", meshes[_i].bytes, meshes[_i].size));
    ASSERT_NUMBERS(vertices, "x", VALUE_F32, 1.5, -2);
    ASSERT_NUMBERS(vertices, "tag", VALUE_I8, -3, 7);
    assert_cell(vertices, "near", 0, (const int16_t[]){257, -2}, 4);
    assert_cell(vertices, "near", 1, "", 0);
}
END_TEST

START_TEST(a_file_cut_at_any_byte_is_refused) {
    assert_cuts_unreadable("cut.ply", meshes[_i].bytes, meshes[_i].size);
}
END_TEST

START_TEST(fixed_size_vertices_point_into_the_file) {
    static const char bytes[] = "ply\r\nformat binary_big_endian 1.0\r\nelement vertex 2\r\n"
                                "property uchar a\r\nproperty int b\r\nend_header\r\n"
                                "\n\0\0\1\0\r\xFF\xFF\xFF\xFF";
    const table *vertices = read_lazy(scratch_file("in.ply", BYTES(bytes)));
    ck_assert_ptr_eq(vertices->columns[1].data, vertices->columns[0].data + 1);
    ASSERT_NUMBERS(vertices, "a", VALUE_U8, '\n', '\r');
    ASSERT_NUMBERS(vertices, "b", VALUE_I32, 256, -1);
    assert_cuts_unreadable("cut.ply", BYTES(bytes));
}
END_TEST

static const struct {
    const char *names[2], *text;
    value_type type;
    double value;
} extremes[] = {
    {{"char", "int8"}, "-128", VALUE_I8, -128},
    {{"uchar", "uint8"}, "255", VALUE_U8, 255},
    {{"short", "int16"}, "-32768", VALUE_I16, -32768},
    {{"ushort", "uint16"}, "65535", VALUE_U16, 65535},
    {{"int", "int32"}, "-2147483648", VALUE_I32, INT32_MIN},
    {{"uint", "uint32"}, "4294967295", VALUE_U32, UINT32_MAX},
    {{"int64", "int64"}, "-9223372036854775808", VALUE_I64, -0x1p63},
    {{"uint64", "uint64"}, "18446744073709551615", VALUE_U64, 0x1p64},
    {{"float", "float32"}, "3.4028235e38", VALUE_F32, 0x1.fffffep127},
    {{"float", "float32"}, "nan", VALUE_F32, NAN},
    {{"double", "float64"}, "5000000.1", VALUE_F64, 5000000.1},
};

START_TEST(every_type_name_holds_its_extreme) {
    for (int spelling = 0; spelling < 2; spelling++) {
        char text[200];
        snprintf(text, sizeof text, ASCII ONE_VERTEX("%s x") "%s\n", extremes[_i].names[spelling],
                 extremes[_i].text);
        ASSERT_NUMBERS(read_lazy(scratch_text("in.ply", text)), "x", extremes[_i].type,
                       extremes[_i].value);
    }
}
END_TEST

START_TEST(what_may_be_lost_is_noticed) {
    ck_assert_str_eq(notices_of(ASCII ONE_VERTEX("float x") "0.100000001\n\n"), "");
    assert_contains(notices_of(ASCII ONE_VERTEX("float x") "5000000.123\n"), "more digits");
    assert_contains(notices_of(ASCII ONE_VERTEX("float x") "1.2"), "no line end");
    assert_contains(notices_of(ASCII ONE_VERTEX("float x") "1\n2\n"), "last 2 bytes");
    assert_contains(notices_of(meshes[2].bytes), "not the 1 face rows");
}
END_TEST

static const char *const refusals[][2] = {
    {"solid cube\n", "not a PLY file"},
    {"ply\n" ONE_VERTEX("float x"), "no format line"},
    {ASCII "property float x\nend_header\n", "line 3: a property comes before"},
    {ASCII ONE_VERTEX("real x"), "line 4: the type is unknown"},
    {ASCII ONE_VERTEX("list float int x"), "integer type"},
    {ASCII ONE_VERTEX("int x\nproperty int x"), "two properties"},
    {ASCII "element face 0\nend_header\n", "no vertex element"},
    {ASCII "element vertex -1\nend_header\n", "line 3"},
    {ASCII "element vertex 18446744073709551616\nend_header\n", "too large"},
    {ASCII "element vertex 18446744073709551615\nproperty int x\nend_header\n1\n", "truncated"},
    {BINARY "element vertex 4611686018427387904\nproperty int x\nend_header\n1234", "truncated"},
    {BINARY ONE_VERTEX("list uint double x") "\xFF\xFF\xFF\xFF", "truncated"},
    {BINARY ONE_VERTEX("list char int x") "\xFF", "negative length"},
    {ASCII ONE_VERTEX("list char int x") "-1\n", "negative length"},
    {ASCII ONE_VERTEX("list uint int x") "4000000000 1\n", "line 6: too few values"},
    {ASCII ONE_VERTEX("int x") "1 2\n", "line 6: more values"},
    {ASCII ONE_VERTEX("uchar x") "256\n", "line 6: property \"x\" holds \"256\""},
    {ASCII ONE_VERTEX("uint x") "-1\n", "\"-1\""},
    {ASCII ONE_VERTEX("int x") "0.5\n", "\"0.5\""},
    {ASCII ONE_VERTEX("uint64 x") "18446744073709551616\n", "uint64"},
    {ASCII ONE_VERTEX("float x") "1e39\n", "\"1e39\""},
    {ASCII ONE_VERTEX("float x") "1,5\n", "\"1,5\""},
};

START_TEST(bad_files_are_refused_with_place_and_cause) {
    assert_unreadable(scratch_text("bad.ply", refusals[_i][0]), refusals[_i][1]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_encoding_gives_the_same_vertices, 0, LENGTH(meshes));
    tcase_add_loop_test(tests, a_file_cut_at_any_byte_is_refused, 0, LENGTH(meshes));
    tcase_add_test(tests, fixed_size_vertices_point_into_the_file);
    tcase_add_loop_test(tests, every_type_name_holds_its_extreme, 0, LENGTH(extremes));
    tcase_add_test(tests, what_may_be_lost_is_noticed);
    tcase_add_loop_test(tests, bad_files_are_refused_with_place_and_cause, 0, LENGTH(refusals));
}
