#include "formats/fixtures.h"
#include "formats/registry.h"

#include <math.h>

static const table *read_text(const char *text) {
    return read_plain(scratch_text("table.csv", text));
}

static void assert_not_numbers(const char *text, const char *name, const char *message) {
    const table *file = read_lazy(scratch_text("wells.csv", text));
    double values[8];
    bg_error error;
    ck_assert(table_read_doubles(file, table_find(file, name), 0, values, 1, &error) != BG_OK);
    assert_contains(error.message, message);
}

static const char *const same_table[] = {
    "x,y,z\n1.5,-2,3\n4.25,5,6\n",
    "x;y;z\r\n1,5;-2;3\r\n4,25;5;6\r\n",
    "x\ty\tz\r1,5\t-2\t3\r4,25\t5\t6",
    "  1.5   -2\t3 \n\n  4.25e0 +5 6\n",
    "1,5 -2 3\n4,25 5 6\n",
    "1,5;-2;3\n4,25;5;6\n",
    "1.5, -2, 3\n4.25, 5, 6\n",
    "\uFEFF\"x\",\"y\",\"z\"\n\"1,5\",\"\u22122\",\"3\"\n\"4,25\",\"5\",\"6\"\n",
    "Report,,\nYear,2020,\n,,\nx,y,z\n1.5,-2,3\n4.25,5,6\n",
    "# made by hand\n1.5 -2 3\n# 7 8 9\n4.25 5 6\n",
    "Survey of 2020\n\nx,y,z\nm,m,m\n1.5,-2,3\n4.25,5,6\n,,\nTotal,3,9\n",
    "North field survey\nx y z\n1.5 -2 3\n4.25 5 6\n",
    "Place,,Height\nx,y,z\n1.5,-2,3\n4.25,5,6\n",
    "sep=:\nx:y:z\n1.5:-2:3\n4.25:5:6\n",
    "x,y,z\n1.5,-2,3,\n4.25,5,6,\n",
    "1\n1.5 -2 3\n1\n4.25 5 6\n"};

START_TEST(every_way_of_saving_gives_the_same_table) {
    const table *file = read_text(same_table[_i]);
    ck_assert_uint_eq(file->column_count, 3);
    ASSERT_NUMBERS(file, "x", VALUE_F64, 1.5, 4.25);
    ASSERT_NUMBERS(file, "y", VALUE_I64, -2, 5);
    ASSERT_NUMBERS(file, "z", VALUE_I64, 3, 6);
}
END_TEST

START_TEST(names_come_from_header_comment_or_convention) {
    ASSERT_NUMBERS(read_text("//X Y Z\n# one more note\n1 2 3\n"), "Z", VALUE_I64, 3);
    ASSERT_NUMBERS(read_text("# Columns: lon, lat\n1 2\n"), "lat", VALUE_I64, 2);
    ASSERT_NUMBERS(read_text("lon,lat,2019,2020\n1,2,3,4\n5,6,7,8\n"), "2020", VALUE_I64, 4, 8);
    ASSERT_NUMBERS(read_text(",a,a\n1,2,3\n"), "a_3", VALUE_I64, 3);
    ASSERT_NUMBERS(read_text("1\n1 2 3 -9 4 5 6\n"), "blue", VALUE_U8, 6);
    const table *bare = read_text("1 2 3 4\n");
    ck_assert(bare->unnamed);
    ASSERT_NUMBERS(bare, "x3", VALUE_I64, 4);
    ck_assert_uint_eq(read_text("x,y\n")->rows, 0);
}
END_TEST

START_TEST(encodings_become_utf8) {
    assert_cell(read_text("x,name\n1,\x80\xE9\n"), "name", 0, BYTES("\xE2\x82\xAC\xC3\xA9"));
    assert_cell(read_text("x,name\n1,\xE9\n2,\u00E9\n"), "name", 1, BYTES("\u00E9"));
    const char little[] = "\xFF\xFEx\0,\0n\0\n\0\x31\0,\0\x3D\xD8\x00\xDE";
    assert_cell(read_plain(scratch_file("a.txt", BYTES(little))), "n", 0,
                BYTES("\xF0\x9F\x98\x80"));
    ASSERT_NUMBERS(read_plain(scratch_file("b.txt", BYTES("\0a\0\n\0\x37"))), "a", VALUE_I64, 7);
    assert_unreadable(scratch_file("c.txt", little, sizeof little - 2), "line 2: a UTF-16");
    assert_unreadable(scratch_file("d.txt", BYTES("x,y\n1,\0\n")), "line 2: a zero byte");
}
END_TEST

START_TEST(text_stays_text_and_integers_stay_exact) {
    const char *path = scratch_text("ids.csv", "zip,id,depth,colour\n"
                                               "00501,18446744073709551615,NA,\"a,\"\"b\"\"\nc\"\n"
                                               "06,9007199254740993,,5\" nail\n");
    const table *file = read_plain(path), *lazy = read_lazy(path);
    assert_cell(file, "zip", 0, BYTES("00501"));
    assert_cell(file, "colour", 0, BYTES("a,\"b\"\nc"));
    assert_cell(file, "colour", 1, BYTES("5\" nail"));
    ASSERT_NUMBERS(file, "depth", VALUE_F64, NAN, NAN);
    const uint64_t ids[] = {UINT64_MAX, UINT64_C(9007199254740993)};
    ck_assert_mem_eq(table_find(file, "id")->data, ids, sizeof ids);
    double values[2];
    ASSERT_OK(table_read_doubles(lazy, table_find(lazy, "zip"), 0, values, 1, &error));
    ck_assert(values[0] == 501 && values[1] == 6);
    assert_cell(read_text("colour,x\n#f00,1\n#0f0,2\n"), "colour", 1, BYTES("#0f0"));
}
END_TEST

START_TEST(bad_and_ambiguous_numbers_are_named) {
    assert_not_numbers(
        "x;depth\n1;2,5\n\n2;12,5 m\n", "depth",
        "wells.csv line 4: column \"depth\" holds \"12,5 m\", which is not a number");
    assert_not_numbers("1,oops,3\n4,5,6\n7,8,9\n", "y", "line 1: column \"y\" holds \"oops\"");
    assert_not_numbers("x\ty\n12\t1\n1,234\t2\n", "x", "line 3: column \"x\" holds \"1,234\"");
    assert_not_numbers("x;y\n1.234;2,5\n", "x", "thousands separator");
    assert_not_numbers("x;y\n1,5;1\n2.5;2\n", "x", "line 3: column \"x\" holds \"2.5\"");
    ASSERT_NUMBERS(read_text("x;y\n1,234;2\n"), "x", VALUE_F64, 1.234);
}
END_TEST

START_TEST(broken_structure_is_refused_with_its_line) {
    static const char *const cases[][2] = {
        {"x,y,z\n1,2\n3,4,5\n", "line 2: 2 cells, but the table has 3"},
        {"x,y\r\n1,2\r\n3,4,5\r\n", "line 3: 3 cells"},
        {"1 2\n3 4 5\n6 7 8\n", "line 1: 2 cells"},
        {"x,y\n1,2,3\n4,5,6\n", "line 1: 2 cells, but the rows below have 3"},
        {"x,y\n1,2\n3", "cut short"},
        {"x,n\n1,a\n2,\"b\n3,c\n", "line 3: a quote"},
        {"x,n\n1,\"a\n2,\"b\"\n", "line 2: a quote"},
        {"3\n1 2 3\n4 5 6\n", "declares 3 points, but holds 2"},
        {"# nothing\n\n", "no rows"}};
    for (int index = 0; index < LENGTH(cases); index++)
        assert_unreadable(scratch_text("broken.csv", cases[index][0]), cases[index][1]);
}
END_TEST

/* Most line ends are inside quotes, so the parallel blocks start in the middle of records. */
START_TEST(large_wide_files_with_quoted_lines_keep_their_rows) {
    enum { ROWS = 20000, FILLERS = 40 };
    const char *path = scratch_path("large.csv");
    FILE *stream = fopen(path, "w");
    ck_assert_ptr_nonnull(stream);
    for (int row = 0; row < ROWS; row++) {
        fprintf(stream, "%d.5,\"%060d\n1,2\n\"\"\n\",", row, 0);
        for (int filler = 0; filler < FILLERS; filler++)
            fputs("0,", stream);
        fprintf(stream, "%d.25\n%s", row, row % 100 ? "" : "\n");
    }
    fclose(stream);
    const table *file = read_lazy(path);
    ck_assert_uint_eq(file->rows, ROWS);
    static double values[ROWS][2];
    ASSERT_OK(table_read_doubles(file, table_find(file, "x"), 0, &values[0][0], 2, &error));
    ASSERT_OK(table_read_doubles(file, table_find(file, "x42"), 0, &values[0][1], 2, &error));
    for (int row = 0; row < ROWS; row++)
        if (values[row][0] != row + 0.5 || values[row][1] != row + 0.25)
            ck_abort_msg("row %d", row);
}
END_TEST

START_TEST(a_file_cut_anywhere_is_read_or_refused) {
    const char text[] = "sep=;\r\n# a\r\nx;\"n\"\"\"\r\n\xE2\x88\x92"
                        "1,5e3;\"b\r\nc\"\r\n;NA\r\nTotal;1";
    for (size_t size = 1; size < sizeof text; size++) {
        table file, taken;
        if (table_read(scratch_file("cut.csv", text, size), NULL, &file, NULL) != BG_OK)
            continue;
        ASSERT_OK(table_take(&file, (row_set){.count = file.rows}, &taken, &error));
        table_free(&taken);
        table_free(&file);
    }
}
END_TEST

START_TEST(a_dash_reads_standard_input) {
    ck_assert_ptr_nonnull(freopen(scratch_text("piped", "a b\n1 2\n"), "r", stdin));
    ASSERT_NUMBERS(read_plain("-"), "b", VALUE_I64, 2);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_way_of_saving_gives_the_same_table, 0, LENGTH(same_table));
    tcase_add_test(tests, names_come_from_header_comment_or_convention);
    tcase_add_test(tests, encodings_become_utf8);
    tcase_add_test(tests, text_stays_text_and_integers_stay_exact);
    tcase_add_test(tests, bad_and_ambiguous_numbers_are_named);
    tcase_add_test(tests, broken_structure_is_refused_with_its_line);
    tcase_add_test(tests, large_wide_files_with_quoted_lines_keep_their_rows);
    tcase_add_test(tests, a_file_cut_anywhere_is_read_or_refused);
    tcase_add_test(tests, a_dash_reads_standard_input);
}
