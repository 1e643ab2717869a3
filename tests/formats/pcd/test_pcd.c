#include "formats/fixtures.h"
#include "formats/registry.h"

#include <math.h>
#include <string.h>

#define HEADER                                                                         \
    "FIELDS x y z _ rgb pair\nSIZE 4 1 1 1 4 1\nTYPE F U U U F I\nCOUNT 1 1 1 1 1 2\n" \
    "WIDTH 1\nHEIGHT 2\nVIEWPOINT 1 2 3 1 0 0 0\nPOINTS 2\nDATA "

/* The second colour is a signalling NaN. The compressed data are one literal run, without padding.
 */
static const struct {
    const char *bytes;
    size_t size;
} files[] = {
    {BYTES(HEADER "binary\n\0\0\x80\x3F\2\3\0\3\2\1\0\xFF\4"
                  "\0\0\xC0\x7F\5\6\0\1\0\x80\xFF\7\x08")},
    {BYTES(HEADER "binary_compressed\n\x19\0\0\0\x18\0\0\0\x17\0\0\x80\x3F\0\0\xC0\x7F\2\5\3\6"
                  "\3\2\1\0\1\0\x80\xFF\xFF\4\7\x08")},
    {BYTES(
        "FIELDS x y z _ rgb pair\r\nSIZE 4 1 1 1 4 1\r\nTYPE F U U U U I\r\nCOUNT 1 1 1 1 1 2\r\n"
        "VIEWPOINT 1 2 3 1 0 0 0\r\nPOINTS 2\r\nDATA ascii\r\n1 2 3 0 66051 -1 4\r\n"
        "nan 5 6 0 4286578689 7 8\r\n")},
};

static void assert_points(const table *file) {
    ASSERT_NUMBERS(file, "x", VALUE_F32, 1, NAN);
    ASSERT_NUMBERS(file, "red", VALUE_U8, 1, 128);
    ASSERT_NUMBERS(file, "blue", VALUE_U8, 3, 1);
    ASSERT_NUMBERS(file, "pair", VALUE_I8, -1, 4, 7, 8);
    ck_assert_ptr_null(table_find(file, "_"));
    uint32_t colours[2];
    memcpy(colours, file->columns[3].data, sizeof colours);
    ck_assert_uint_eq(colours[0], 0x010203);
    ck_assert_uint_eq(colours[1], 0xFF800001);
}

START_TEST(each_encoding_is_read_and_written_bit_for_bit) {
    const table *file = read_plain(scratch_file("in.pcd", files[_i].bytes, files[_i].size));
    assert_points(file);
    const char *path = scratch_path("out.pcd");
    ASSERT_OK(table_write(path, file, NULL, &error));
    assert_points(read_plain(path));
    ck_assert_str_eq(read_lazy(path)->format, file->format);
    assert_contains(file_contents(path, NULL), "HEIGHT 1\nVIEWPOINT 1 2 3 1 0 0 0\n");
}
END_TEST

/* ASCII that lacks only its last line end is read, with a notice. */
START_TEST(cut_files_are_refused) {
    assert_cuts_unreadable("cut.pcd", files[_i].bytes, files[_i].size - (_i == 2 ? 2 : 0));
}
END_TEST

START_TEST(channels_are_packed) {
    const char *path = scratch_path("out.pcd");
    const table *narrow =
        read_plain(scratch_text("a.csv", "x,y,z,red,green,blue\n1,2,3,255,128,0\n"));
    ASSERT_OK(table_write(path, narrow, NULL, &error));
    assert_contains(file_contents(path, NULL), "FIELDS x y z rgb\n");
    ASSERT_NUMBERS(read_plain(path), "green", VALUE_U8, 128);
    const table *wide =
        read_plain(scratch_text("b.csv", "x,y,z,red,green,blue\n1,2,3,65535,512,0\n"));
    ASSERT_OK(table_write(path, wide, NULL, &error));
    assert_contains(file_contents(path, NULL),
                    "FIELDS x y z rgb red_exact green_exact blue_exact\n");
    ASSERT_NUMBERS(read_plain(path), "green", VALUE_U8, 2);
    ASSERT_NUMBERS(read_plain(path), "green_exact", VALUE_I64, 512);
}
END_TEST

START_TEST(faults_are_named) {
    static const char *const cases[][2] = {
        {"FIELDS x y\nSIZE 4\nPOINTS 1\nDATA ascii\n1 2\n", "line 2: SIZE"},
        {"FIELDS x\nWIDTH 2\nPOINTS 1\nDATA ascii\n1\n", "WIDTH times HEIGHT"},
        {"FIELDS x\nPOINTS 1\nDATA ascii\n1,5\n", "line 4: field \"x\" holds \"1,5\""},
        {"FIELDS x\nPOINTS 1\nDATA ascii\n1 5\n", "line 4 has 2 values"},
        {"FIELDS x\nPOINTS 99999999999999\nDATA ascii\n1\n", "cut short"},
        {"FIELDS x\nPOINTS 99999999999999\nDATA binary\n1234", "after 1 of"},
    };
    for (int index = 0; index < LENGTH(cases); index++)
        assert_unreadable(scratch_text("bad.pcd", cases[index][0]), cases[index][1]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_encoding_is_read_and_written_bit_for_bit, 0, LENGTH(files));
    tcase_add_loop_test(tests, cut_files_are_refused, 0, LENGTH(files));
    tcase_add_test(tests, channels_are_packed);
    tcase_add_test(tests, faults_are_named);
}
