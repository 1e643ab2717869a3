#include "formats/fixtures.h"
#include "formats/registry.h"

#include <string.h>

#define ASCII_HEADING "# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\n"
#define TWO_POINTS ASCII_HEADING "POINTS 2 float\n1 2 3 4 5 6\n"

static notice_log said;
static table opened;

static const table *read_noting(const void *bytes, size_t size) {
    read_options options = {.notices = notices_into(&said)};
    table_free(&opened);
    ASSERT_OK(table_read(scratch_file("in.vtk", bytes, size), &options, &opened, &error));
    return &opened;
}

static const char ascii[] =
    "# vtk DataFile Version 5.1\r\nBINARY\r\nascii\r\ndataset unstructured_grid\r\n"
    "FIELD FieldData 1\r\nTIME 1 1 double\r\n0.5\r\n"
    "points 2 Double\r\n1 2 3\r\n4 5 0.1\r\n"
    "METADATA\r\nCOMPONENT_NAMES\r\n\r\nnorth\r\n\r\nINFORMATION 1\r\nNAME A LOCATION B\r\n"
    "DATA 1\r\n\r\n"
    "CELLS 2 2\r\nOFFSETS vtktypeint64\r\n0 2\r\nCONNECTIVITY vtktypeint64\r\n0 1\r\n"
    "CELL_TYPES 1\r\n3\r\nCELL_DATA 1\r\nSCALARS length float\r\nLOOKUP_TABLE default\r\n9\r\n"
    "POINT_DATA 2\r\nSCALARS wall%20pair short 2\r\nLOOKUP_TABLE heat\r\n1 -2 3 4\r\n"
    "LOOKUP_TABLE heat 1\r\n0 0 0 1\r\nSCALARS x int\r\n7 8\r\n"
    "COLOR_SCALARS grey 1\r\n0.00392157 1\r\nCOLOR_SCALARS shade 1\r\n0.5 1\r\n"
    "VECTORS v float\r\n1 2 3 4 5 6\r\nNORMALS n float\r\n0 0 1 0 1 0\r\n"
    "TEXTURE_COORDINATES uv 2 float\r\n0 1 1 0\r\nGLOBAL_IDS id vtkIdType\r\n5 6\r\n"
    "TENSORS t char\r\n1 0 0 0 1 0 0 0 1 2 0 0 0 2 0 0 0 2\r\n"
    "FIELD f 3\r\nNULL_ARRAY\r\nlabel 1 2 string\r\n\r\n00%25%20a\r\nshort 1 1 int\r\n1\r\n";

START_TEST(every_kind_of_ascii_attribute_is_read) {
    const table *file = read_noting(BYTES(ascii));
    ck_assert_uint_eq(file->coordinate_columns, 3);
    ck_assert_uint_eq(file->column_count, 13);
    ASSERT_NUMBERS(file, "z", VALUE_F64, 3, 0.1);
    ASSERT_NUMBERS(file, "wall pair", VALUE_I16, 1, -2, 3, 4);
    ASSERT_NUMBERS(file, "x_2", VALUE_I32, 7, 8);
    ASSERT_NUMBERS(file, "grey", VALUE_U8, 1, 255);
    ASSERT_NUMBERS(file, "shade", VALUE_F64, 0.5, 1);
    ASSERT_NUMBERS(file, "v", VALUE_F32, 1, 2, 3, 4, 5, 6);
    ASSERT_NUMBERS(file, "n", VALUE_F32, 0, 0, 1, 0, 1, 0);
    ASSERT_NUMBERS(file, "uv", VALUE_F32, 0, 1, 1, 0);
    ASSERT_NUMBERS(file, "id", VALUE_I32, 5, 6);
    ck_assert_uint_eq(table_find(file, "t")->components, 9);
    const table *plain = read_plain(file->path);
    assert_cell(plain, "label", 0, BYTES(""));
    assert_cell(plain, "label", 1, BYTES("00% a"));
}
END_TEST

START_TEST(what_is_left_behind_is_noticed) {
    static const char *const parts[] = {"\"TIME\"", "1 cells", "\"length\"",
                                        "\"heat\"", "\"x_2\"", "\"short\""};
    read_noting(BYTES(ascii));
    for (int index = 0; index < LENGTH(parts); index++)
        assert_contains(said.text, parts[index]);
}
END_TEST

#define BINARY_POINTS                                               \
    "# vtk DataFile Version 4.2\ntitle\nBINARY\nDATASET POLYDATA\n" \
    "POINTS 2 short\n\n\n\0\2\0\3\0\4\0\5\xFF\xFE"
#define BINARY_CELLS BINARY_POINTS "\nVERTICES 1 3\n\0\0\0\2\0\0\0\0\0\0\0\1"
#define BINARY_DATA BINARY_CELLS "\nPOINT_DATA 2"
#define BINARY_SCALARS BINARY_DATA "\nSCALARS s unsigned_char\nLOOKUP_TABLE default\n \n"
#define BINARY_COLOURS BINARY_SCALARS "\nCOLOR_SCALARS c 2\n\1\2\3\4"
static const char binary[] = BINARY_COLOURS "\nFIELD f 3\nflag 1 2 bit\n\x40\n"
                                            "name 1 2 string\n\xC3%20\x80\1\n\n"
                                            "wide 1 2 long\n\0\0\0\1\0\0\0\0\0\0\0\0\0\0\0\7";

START_TEST(binary_arrays_are_big_endian_and_mapped) {
    const table *file = read_noting(BYTES(binary));
    ASSERT_NUMBERS(file, "x", VALUE_I16, 0x0A0A, 4);
    ASSERT_NUMBERS(file, "z", VALUE_I16, 3, -2);
    ASSERT_NUMBERS(file, "s", VALUE_U8, ' ', '\n');
    ASSERT_NUMBERS(file, "c", VALUE_U8, 1, 2, 3, 4);
    ASSERT_NUMBERS(file, "flag", VALUE_U8, 0, 1);
    ASSERT_NUMBERS(file, "wide", VALUE_I64, 0x1p32, 7);
    ck_assert_ptr_eq(table_find(file, "wide")->data,
                     (const unsigned char *)file->mapped + sizeof binary - 1 - 16);
    ck_assert_str_eq(said.text, "");
    const table *plain = read_plain(file->path);
    assert_cell(plain, "name", 0, BYTES("%20"));
    assert_cell(plain, "name", 1, BYTES("\n"));
}
END_TEST

START_TEST(a_binary_file_cut_inside_a_section_is_refused) {
    static const size_t ends[] = {sizeof BINARY_POINTS, sizeof BINARY_CELLS, sizeof BINARY_DATA,
                                  sizeof BINARY_SCALARS, sizeof BINARY_COLOURS};
    for (size_t cut = 0; cut < sizeof binary - 1; cut++) {
        bool between_sections = false;
        for (int index = 0; index < LENGTH(ends); index++)
            between_sections |= cut + 1 == ends[index] || cut == ends[index];
        if (between_sections)
            ASSERT_NUMBERS(read_noting(binary, cut), "z", VALUE_I16, 3, -2);
        else
            assert_unreadable(scratch_file("cut.vtk", binary, cut), "");
    }
}
END_TEST

START_TEST(a_cut_ascii_file_never_gives_wrong_points_silently) {
    for (size_t cut = 0; cut < sizeof ascii - 1; cut++) {
        table file;
        notice_log log = {""};
        read_options options = {.notices = notices_into(&log)};
        if (table_read(scratch_file("cut.vtk", ascii, cut), &options, &file, NULL) != BG_OK)
            continue;
        if (!strstr(log.text, "may be cut short"))
            ASSERT_NUMBERS(&file, "z", VALUE_F64, 3, 0.1);
        table_free(&file);
    }
}
END_TEST

START_TEST(a_structured_grid_with_a_mark_and_old_line_ends_is_read) {
    const table *file =
        read_noting(BYTES("\xEF\xBB\xBF# vtk DataFile Version 2.0\rgrid\rASCII\r"
                          "DATASET STRUCTURED_GRID\rDIMENSIONS 1 1 1\rPOINTS 1 int 1 2 3\r"));
    ASSERT_NUMBERS(file, "y", VALUE_I32, 2);
}
END_TEST

static const char *const faults[][2] = {
    {"<VTKFile>", "name it .vtu"},
    {"# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS\n", "does not list"},
    {ASCII_HEADING "POINTS 9999999999999999999 float\n1 2 3\n", "cut short, after 3"},
    {ASCII_HEADING "POINTS 1 float\n1 2,5 3\n", "line 6: value 2 of 3 in \"POINTS\" is \"2,5\""},
    {ASCII_HEADING "POINTS -1 float\n", "expected the number of points"},
    {ASCII_HEADING "POINTS 1 real\n", "\"real\""},
    {TWO_POINTS "7 8 9\n", "line 7: expected a keyword"},
    {TWO_POINTS "POINT_DATA 3\n", "is for 3 points"},
    {TWO_POINTS "CELLS 1 2\n1 0\n", "before CELL_TYPES"},
    {TWO_POINTS "POINT_DATA 2\nSCALARS a char\n1 300\n", "no int8"},
    {TWO_POINTS "POINT_DATA 2\nFIELD f 1\na 0 2 int\n", "0 components"},
    {"# vtk DataFile Version 3.0\n\nBINARY\nDATASET POLYDATA\nPOINTS 4000000000 float\nabc",
     "needs 48000000000 bytes"},
};

START_TEST(faults_are_named) {
    assert_unreadable(scratch_text("bad.vtk", faults[_i][0]), faults[_i][1]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, every_kind_of_ascii_attribute_is_read);
    tcase_add_test(tests, what_is_left_behind_is_noticed);
    tcase_add_test(tests, binary_arrays_are_big_endian_and_mapped);
    tcase_add_test(tests, a_binary_file_cut_inside_a_section_is_refused);
    tcase_add_test(tests, a_cut_ascii_file_never_gives_wrong_points_silently);
    tcase_add_test(tests, a_structured_grid_with_a_mark_and_old_line_ends_is_read);
    tcase_add_loop_test(tests, faults_are_named, 0, LENGTH(faults));
}
