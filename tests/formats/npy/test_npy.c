#include "formats/fixtures.h"

#include "formats/npy/half.h"
#include "formats/npy/npy.h"
#include "formats/registry.h"
#include "formats/table/array.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define ARRAY(type, shape) "{'descr': " type ", 'fortran_order': False, 'shape': " shape ", }"

static const char *npy_file(int version, const char *dictionary, const char *data, size_t size) {
    const char *path = scratch_path("in.npy");
    FILE *stream = fopen(path, "wb");
    ck_assert_ptr_nonnull(stream);
    size_t length = strlen(dictionary) + 1;
    fprintf(stream, "\x93NUMPY%c%c%c%c", version, 0, (int)(length % 256), (int)(length / 256));
    fwrite("\0", 1, version > 1 ? 2 : 0, stream);
    fprintf(stream, "%s\n", dictionary);
    fwrite(data, 1, size, stream);
    fclose(stream);
    return path;
}

static const char *written(const table *plain) {
    const char *path = scratch_path("out.npy");
    ASSERT_OK(table_write(path, plain, NULL, &error));
    return path;
}

static const char *dictionary_of(const char *path) {
    return file_contents(path, NULL) + 10;
}

static const char *records_file(void) {
    return npy_file(
        3,
        ARRAY("[(('title', 'h\xC3\xB6he'), '>f2'), ('', '|V1'), ('v', '|i1', (2,)), "
              "('ok', '|b1'), ('s', '|S3'), ('it\\'s', '>U2'), ('n', [('t', '<M8[ms]')])]",
              "(2,)"),
        BYTES("\x3E\0"
              "?"
              "\1\xFF"
              "\1"
              "07\0"
              "\0\0\x20\xAC\0\0\0\0"
              "\5\0\0\0\0\0\0\0"
              "\xFC\0"
              "?"
              "\3\4"
              "\0"
              "xyz"
              "\0\0\0p\0\1\xF6\0"
              "\0\1\0\0\0\0\0\0"));
}

static void assert_records(const table *records) {
    ck_assert_uint_eq(records->column_count, 6);
    ASSERT_NUMBERS(records, "h\xC3\xB6he", VALUE_F32, 1.5, -INFINITY);
    ASSERT_NUMBERS(records, "v", VALUE_I8, 1, -1, 3, 4);
    ASSERT_NUMBERS(records, "ok", VALUE_U8, 1, 0);
    ASSERT_NUMBERS(records, "n_t", VALUE_I64, 5, 256);
    assert_cell(records, "s", 0, BYTES("07"));
    assert_cell(records, "s", 1, BYTES("xyz"));
    assert_cell(records, "it's", 0, BYTES("\xE2\x82\xAC"));
    assert_cell(records, "it's", 1, BYTES("p\xF0\x9F\x98\x80"));
}

START_TEST(every_version_gives_unnamed_columns) {
    const table *array =
        read_lazy(npy_file(_i, ARRAY("'|u1'", "(2L, 4L)"), BYTES("\1\2\3\4\5\6\7\xFF")));
    ck_assert(array->unnamed);
    ck_assert(!array->columns[0].fetch);
    ASSERT_NUMBERS(array, "x", VALUE_U8, 1, 5);
    ASSERT_NUMBERS(array, "x3", VALUE_U8, 4, 255);
}
END_TEST

START_TEST(big_endian_fortran_order_is_written_as_little_endian_c_order) {
    const table *array =
        read_plain(npy_file(1, "{\"shape\":(3,2),'fortran_order':True,'descr':'>i2'}",
                            BYTES("\0\1\0\2\0\3\1\0\xFF\xFE\0\6")));
    ASSERT_NUMBERS(array, "y", VALUE_I16, 256, -2, 6);
    size_t size;
    const char *bytes = file_contents(written(array), &size);
    assert_contains(bytes + 10, ARRAY("'<i2'", "(3, 2)"));
    ck_assert_uint_eq(size, 128 + 12);
    ck_assert_mem_eq(bytes + 127, "\n\1\0\0\1\2\0\xFE\xFF\3\0\6\0", 13);
}
END_TEST

START_TEST(structured_arrays_keep_their_values_and_types) {
    assert_records(read_lazy(records_file()));
    const char *copy = written(read_plain(records_file()));
    assert_records(read_lazy(copy));
    assert_contains(dictionary_of(copy), "'<f2'), ('v', '|i1', (2,)), ('ok', '|b1'), ('s', '|S3')");
    assert_contains(dictionary_of(copy), "'<U2'), ('n_t', '<M8[ms]')]");
}
END_TEST

START_TEST(names_decide_between_plain_and_structured) {
    const char *axes = npy_file(1, ARRAY("[('x', '|u1'), ('y', '|u1')]", "(0,)"), BYTES(""));
    assert_contains(dictionary_of(written(read_plain(axes))), ARRAY("'|u1'", "(0, 2)"));
    const char *others = npy_file(1, ARRAY("[('y', '|u1'), ('x', '|u1')]", "(0,)"), BYTES(""));
    assert_contains(dictionary_of(written(read_plain(others))), "[('y', '|u1'), ('x', '|u1')]");
}
END_TEST

START_TEST(only_lists_of_one_length_are_written) {
    table lists = {.rows = 2};
    const uint64_t even[] = {0, 2, 4}, ragged[] = {0, 1, 4};
    column list = {.name = "even",
                   .type = VALUE_U8,
                   .is_list = true,
                   .data = (const unsigned char *)"\1\2\3\4",
                   .offsets = even};
    ASSERT_OK(table_add_column(&lists, &list, &error));
    list.name = "ragged";
    list.offsets = ragged;
    ASSERT_OK(table_add_column(&lists, &list, &error));
    notice_log log;
    const char *path = scratch_path("lists.npy");
    ASSERT_OK(table_write(path, &lists, &(write_options){.notices = notices_into(&log)}, &error));
    assert_contains(log.text, "\"ragged\" is left out");
    ASSERT_NUMBERS(read_lazy(path), "even", VALUE_U8, 1, 2, 3, 4);
    table_free(&lists);
}
END_TEST

START_TEST(every_half_survives_as_a_float) {
    int wrong = 0;
    uint16_t back;
    for (uint32_t half = 0; half <= UINT16_MAX; half++)
        wrong += !half_from_float(half_to_float((uint16_t)half), &back) || back != half;
    ck_assert_int_eq(wrong, 0);
    ck_assert(half_to_float(1) == 0x1p-24f && half_to_float(0x7BFF) == 65504);
    ck_assert(!half_from_float(0.1f, &back) && !half_from_float(65536, &back));
}
END_TEST

static const char *const refusals[][2] = {
    {ARRAY("'<f8'", "(18446744073709551615, 3)"), "truncated"},
    {ARRAY("'<f8'", "(18446744073709551616,)"), "below 2^64"},
    {ARRAY("'<f8'", "(-1,)"), "below 2^64"},
    {ARRAY("'<f8'", "(0, 1000000000000)"), "transpose"},
    {ARRAY("'<f8'", "(5, 0)"), "no columns"},
    {ARRAY("'|u1'", "(1, 1, 1)"), "3 axes"},
    {ARRAY("'|u1'", "()"), "0 axes"},
    {ARRAY("'|O'", "(1,)"), "pickled"},
    {ARRAY("'<c8'", "(1,)"), "'<c8' is not supported"},
    {ARRAY("'<f16'", "(1,)"), "'<f16' is not supported"},
    {ARRAY("[('a', '<f8', (4294967296, 4294967296))]", "(1,)"), "2 GB"},
    {ARRAY("[('a', '|u1'), ('a', '|u1')]", "(1,)"), "two fields"},
    {"{'descr': '|u1', 'shape': (1,)}", "fortran_order"},
    {"{'descr': '|u1", "not a valid"},
};

START_TEST(bad_headers_are_refused_with_their_cause) {
    assert_unreadable(npy_file(1, refusals[_i][0], BYTES("12345678")), refusals[_i][1]);
}
END_TEST

START_TEST(a_file_cut_at_any_byte_is_refused) {
    size_t size;
    const char *bytes = file_contents(records_file(), &size);
    assert_cuts_unreadable("cut.npy", bytes, size);
}
END_TEST

START_TEST(row_numbers_survive_a_file) {
    const uint64_t rows[] = {7, 0, (1ull << 60) + 1};
    output file;
    const char *path = scratch_path("rows.npy");
    ASSERT_OK(output_open(path, &file, &error));
    npy_write_array(file.stream, &(array){1, {3}, VALUE_I64, rows});
    ASSERT_OK(output_commit(&file, &error));
    assert_contains(dictionary_of(path), ARRAY("'<i8'", "(3,)"));
    uint64_t *back, count;
    ASSERT_OK(npy_read_row_numbers(path, &back, &count, &error));
    ck_assert_uint_eq(count, 3);
    ck_assert_int_eq(memcmp(back, rows, sizeof rows), 0);
    free(back);
}
END_TEST

START_TEST(row_numbers_are_integers_and_not_negative) {
    uint64_t *rows, count;
    bg_error error;
    const char *path = npy_file(1, ARRAY("'>i2'", "(2,)"), BYTES("\0\1\xFF\xFD"));
    ck_assert_int_eq(npy_read_row_numbers(path, &rows, &count, &error), BG_ERROR_DATA);
    assert_contains(error.message, "element 1: the row number -3 is negative");
    path = npy_file(1, ARRAY("'|b1'", "(1,)"), BYTES("\1"));
    ck_assert_int_eq(npy_read_row_numbers(path, &rows, &count, &error), BG_ERROR_DATA);
    ck_assert_ptr_null(rows);
}
END_TEST

START_TEST(an_array_of_any_shape_is_read_in_c_order) {
    static const char FILE_BYTES[] =
        "\x93NUMPY\1\0\x3e\0{'descr': '>i2', 'fortran_order': True, 'shape': (2, 1, 3), }\n"
        "\0\1\0\4\0\2\0\5\0\3\xff\xfa";
    table owner = {0};
    array found;
    ASSERT_OK(npy_read_array(scratch_file("cube.npy", BYTES(FILE_BYTES)), &owner, &found, &error));
    ck_assert(found.rank == 3 && found.shape[2] == 3 && found.type == VALUE_F64);
    for (int index = 0; index < 6; index++)
        ck_assert_double_eq(((const double *)found.values)[index], index < 5 ? index + 1 : -6);
    for (size_t size = 0; size < sizeof FILE_BYTES - 1; size++)
        ck_assert_int_eq(
            npy_read_array(scratch_file("cut.npy", FILE_BYTES, size), &owner, &found, NULL),
            BG_ERROR_DATA);
    table_free(&owner);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, an_array_of_any_shape_is_read_in_c_order);
    tcase_add_loop_test(tests, every_version_gives_unnamed_columns, 1, 4);
    tcase_add_test(tests, big_endian_fortran_order_is_written_as_little_endian_c_order);
    tcase_add_test(tests, structured_arrays_keep_their_values_and_types);
    tcase_add_test(tests, names_decide_between_plain_and_structured);
    tcase_add_test(tests, only_lists_of_one_length_are_written);
    tcase_add_test(tests, every_half_survives_as_a_float);
    tcase_add_loop_test(tests, bad_headers_are_refused_with_their_cause, 0, LENGTH(refusals));
    tcase_add_test(tests, a_file_cut_at_any_byte_is_refused);
    tcase_add_test(tests, row_numbers_survive_a_file);
    tcase_add_test(tests, row_numbers_are_integers_and_not_negative);
}
