/* Files that have a tempting wrong reading. */
#include "formats/fixtures.h"

#include <math.h>

static const table *read_text(const char *text) {
    return read_plain(scratch_text("table.csv", text));
}

static void assert_notice(const char *text, const char *part) {
    notice_log log = {0};
    table file;
    read_options options = {.notices = notices_into(&log)};
    ASSERT_OK(table_read(scratch_text("table.csv", text), &options, &file, &error));
    table_free(&file);
    if (part)
        assert_contains(log.text, part);
    else
        ck_assert_str_eq(log.text, "");
}

static double last_number(const char *text, const char *name) {
    const table *file = read_lazy(scratch_text("table.csv", text));
    double values[8];
    ASSERT_OK(table_read_doubles(file, table_find(file, name), 0, values, 1, &error));
    return values[file->rows - 1];
}

START_TEST(column_numbers_are_a_header) {
    const table *file = read_text("0,1,2,3\n0.5,1.5,2.5,7\n");
    ASSERT_NUMBERS(file, "3", VALUE_I64, 7);
    ck_assert_uint_eq(file->coordinate_columns, 3);
    assert_notice("0,1\n0.5,1.5\n", NULL);
    assert_notice("0;1\n4;5\n", "line 1: the numbers from 0 up");
    ASSERT_NUMBERS(read_text("0\n0.5\n"), "0", VALUE_F64, 0.5);
    ASSERT_NUMBERS(read_text("0.0,1.0\n4,5\n"), "x", VALUE_F64, 0, 4);
    ASSERT_NUMBERS(read_text("0 1 2\n3 4 5\n"), "x", VALUE_I64, 0, 3);
    ASSERT_NUMBERS(read_plain(scratch_text("a.xyz", "0 1 2\n0.5 4 5\n")), "y", VALUE_I64, 1, 4);
}
END_TEST

START_TEST(empty_rows_count_and_change_no_type) {
    const table *file = read_lazy(scratch_text("a.csv", "x,y\n,\n1,2\n\n,\n4,5\n,\n,\n"));
    ck_assert_uint_eq(file->rows, 4);
    ck_assert_int_eq(table_find(file, "y")->type, VALUE_I64);
    double y[4];
    ASSERT_OK(table_read_doubles(file, table_find(file, "y"), 0, y, 1, &error));
    ck_assert(isnan(y[0]) && y[1] == 2 && isnan(y[2]) && y[3] == 5);
    ASSERT_NUMBERS(read_text("a,b,c\n1,2,0.5\n,\n3,4,1.5\n5,6,7\n"), "c", VALUE_F64, 0.5, NAN, 1.5,
                   7);
}
END_TEST

START_TEST(lists_and_codes_stay_text) {
    assert_cell(read_text("x,y,n\n1,2,\"3,10\"\n"), "n", 0, BYTES("3,10"));
    assert_cell(read_text("x\ty\tn\n1\t2\t3,10\n"), "n", 0, BYTES("3,10"));
    assert_cell(read_text("x;y;n\n1.5;2;3,10\n"), "n", 0, BYTES("3,10"));
    assert_cell(read_text("x,y,n\n1.5,2,\"100,200,300\"\n"), "n", 0, BYTES("100,200,300"));
    assert_cell(read_text("x,y,n\n1.5,2,555 123 456\n"), "n", 0, BYTES("555 123 456"));
    assert_cell(read_text("x,y,n\n1.5,2,192.168.100.200\n"), "n", 0, BYTES("192.168.100.200"));
    assert_cell(read_text("x,y,n\n1.5,2,(0.5)\n"), "n", 0, BYTES("(0.5)"));
    ASSERT_NUMBERS(read_text("x,y,n\n\"1,5\",2,\"3,10\"\n"), "n", VALUE_F64, 3.1);
    ck_assert(last_number("x,y,n\n1.5,2,\"1,234,567\"\n", "n") == 1234567);
}
END_TEST

static const struct {
    const char *text;
    double value;
} spelled[] = {{"x,y\n\"2,535.465\",1\n", 2535.465},
               {"x;y\n-2.535,465;1\n", -2535.465},
               {"x;y\n2 535,5;1\n", 2535.5},
               {"x;y\n2\u202F535,5;1\n", 2535.5},
               {"x;y\n2'535.5;1\n", 2535.5},
               {"x,y\n\"12,34,567.5\",1\n", 1234567.5},
               {"x,y\n(2.5),1\n", -2.5},
               {"x,y\n2.5-,1\n", -2.5},
               {"x,y\n\uFF12\uFF0E\uFF15,1\n", 2.5},
               {"x,y\n\u00A02.5\u00A0,1\n", 2.5}};

START_TEST(numbers_are_read_in_every_spelling) {
    ASSERT_NUMBERS(read_text(spelled[_i].text), "x", VALUE_F64, spelled[_i].value);
    ck_assert(last_number(spelled[_i].text, "x") == spelled[_i].value);
}
END_TEST

START_TEST(other_cells_explain_a_lone_mark) {
    const char *text = "x;y;d\n0,5;2;405\n3,5;4;1.903\n";
    ASSERT_NUMBERS(read_text(text), "d", VALUE_I64, 405, 1903);
    ck_assert(last_number(text, "d") == 1903);
    assert_notice(text, "1.234 is read as 1234");
    ASSERT_NUMBERS(read_text("x,y\n\"2,535.5\",1\n\"1,903\",2\n"), "x", VALUE_F64, 2535.5, 1903);
    assert_notice("x;y;d\n0,5;2;1.903\n", "could be a decimal mark or a thousands separator");
}
END_TEST

static const char *const titles[] = {"Survey\n", "Survey,,\n", "North field,,\n,,\n",
                                     "North field, May 2024\n"};

START_TEST(a_title_names_no_columns) {
    char text[80];
    snprintf(text, sizeof text, "%s1,2,3\n4,5,6\n", titles[_i]);
    ASSERT_NUMBERS(read_text(text), "z", VALUE_I64, 3, 6);
}
END_TEST

static void assert_decoded(const char *encoding, const char *text, const char *expected) {
    table file, plain;
    ASSERT_OK(table_read(scratch_text("a.csv", text), &(read_options){.encoding = encoding}, &file,
                         &error));
    ASSERT_OK(table_take(&file, (row_set){.count = 1}, &plain, &error));
    assert_cell(&plain, "n", 0, expected, strlen(expected));
    table_free(&plain);
    table_free(&file);
}

START_TEST(code_pages_are_read_by_name) {
    assert_decoded("cp1251", "x,n\n1,\xE4\xF3\xE1\n", "\u0434\u0443\u0431");
    assert_decoded("shift_jis", "x|n\n1|\x83\x7C\n", "\u30DD");
    assert_decoded("gbk", "\uFEFFx,n\n1,\u00E9\n", "\u00E9");
    assert_decoded(NULL, "x,n\n1,\u00E9\u00E9\xE9\n", "\u00E9\u00E9\u00E9");
    assert_notice("x,n\n1,\xE4\xF3\xE1\n", "--encoding");
    table file;
    bg_error error;
    const char *path = scratch_text("a.csv", "x,n\n1,\x81\n");
    ck_assert(table_read(path, &(read_options){.encoding = "gbk"}, &file, &error) == BG_ERROR_DATA);
    assert_contains(error.message, "line 2");
    ck_assert(table_read(path, &(read_options){.encoding = "runes"}, &file, &error) ==
              BG_ERROR_ARGUMENT);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, column_numbers_are_a_header);
    tcase_add_test(tests, empty_rows_count_and_change_no_type);
    tcase_add_test(tests, lists_and_codes_stay_text);
    tcase_add_loop_test(tests, numbers_are_read_in_every_spelling, 0, LENGTH(spelled));
    tcase_add_test(tests, other_cells_explain_a_lone_mark);
    tcase_add_loop_test(tests, a_title_names_no_columns, 0, LENGTH(titles));
    tcase_add_test(tests, code_pages_are_read_by_name);
}
