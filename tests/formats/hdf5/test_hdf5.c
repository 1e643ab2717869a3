#include "formats/fixtures.h"
#include "formats/hdf5/library.h"
#include "formats/registry.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double SIX[] = {1, 2, 3, 4, 5, 6};

static hid_t create(const char *path) {
    return H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
}

/* A width of zero gives one axis. Groups on the way are created. */
static void put_with(hid_t file, const char *path, hid_t stored, hid_t given, hsize_t rows,
                     hsize_t width, const void *values, hid_t creation) {
    SCOPED_HANDLE space = H5Screate_simple(width ? 2 : 1, (hsize_t[]){rows, width}, NULL);
    SCOPED_HANDLE links = H5Pcreate(H5P_LINK_CREATE);
    H5Pset_create_intermediate_group(links, 1);
    SCOPED_HANDLE data_set = H5Dcreate2(file, path, stored, space, links, creation, H5P_DEFAULT);
    ck_assert(data_set >= 0);
    ck_assert(!values || H5Dwrite(data_set, given, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
}

static void put(hid_t file, const char *path, hid_t type, hsize_t rows, const void *values) {
    put_with(file, path, type, type, rows, 0, values, H5P_DEFAULT);
}

static void put_six(hid_t file, const char *path, hid_t stored, hsize_t rows, hsize_t width) {
    put_with(file, path, stored, H5T_NATIVE_DOUBLE, rows, width, SIX, H5P_DEFAULT);
}

static hid_t string_type(size_t size, H5T_str_t padding) {
    hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, size);
    H5Tset_strpad(type, padding);
    return type;
}

static void put_attribute(hid_t file, const char *path, const char *name, int value) {
    SCOPED_HANDLE space = H5Screate(H5S_SCALAR);
    SCOPED_HANDLE attribute = H5Acreate_by_name(file, path, name, H5T_STD_I32BE, space, H5P_DEFAULT,
                                                H5P_DEFAULT, H5P_DEFAULT);
    ck_assert(H5Awrite(attribute, H5T_NATIVE_INT, &value) >= 0);
}

static int attribute_of(hid_t file, const char *path, const char *name) {
    int value = 0;
    SCOPED_HANDLE attribute = H5Aopen_by_name(file, path, name, H5P_DEFAULT, H5P_DEFAULT);
    ck_assert(H5Aread(attribute, H5T_NATIVE_INT, &value) >= 0);
    return value;
}

static const char *mixed_file(void) {
    const char *path = scratch_path("mixed.h5");
    SCOPED_HANDLE file = create(path);
    SCOPED_HANDLE padded = string_type(4, H5T_STR_SPACEPAD);
    SCOPED_HANDLE variable = string_type(H5T_VARIABLE, H5T_STR_NULLTERM);
    SCOPED_HANDLE list = H5Tvlen_create(H5T_NATIVE_UINT8);
    put_six(file, "header/masses", H5T_IEEE_F64LE, 6, 0);
    put_six(file, "run/gas/Coordinates", H5T_IEEE_F32BE, 2, 3);
    put_six(file, "run/gas/B", H5T_STD_I16BE, 2, 2);
    put_six(file, "run/gas/box", H5T_IEEE_F64LE, 3, 0);
    put(file, "run/gas/id", H5T_NATIVE_UINT64, 2, (uint64_t[]){7, UINT64_MAX});
    put(file, "run/gas/code", padded, 2, "ab  wxyz");
    put(file, "run/gas/label", variable, 2, (const char *[]){"", "00501"});
    put(file, "run/gas/near", list, 2, (hvl_t[]){{2, (uint8_t[]){8, 9}}, {0, NULL}});
    put_attribute(file, "/", "version", 1);
    put_attribute(file, "run/gas", "step", 2);
    put_attribute(file, "run/gas/B", "unit", 3);
    return path;
}

static void assert_mixed(const table *read) {
    ck_assert_uint_eq(read->column_count, 6);
    ck_assert_uint_eq(read->coordinate_columns, 1);
    ck_assert_str_eq(read->columns[0].name, "Coordinates");
    assert_numbers(read, "Coordinates", VALUE_F32, SIX, 6);
    assert_numbers(read, "B", VALUE_I16, SIX, 4);
    ck_assert(((const uint64_t *)table_find(read, "id")->data)[1] == UINT64_MAX);
    assert_cell(read, "code", 0, BYTES("ab"));
    assert_cell(read, "code", 1, BYTES("wxyz"));
    assert_cell(read, "label", 0, BYTES(""));
    assert_cell(read, "label", 1, BYTES("00501"));
    assert_cell(read, "near", 0, BYTES("\x08\x09"));
    assert_cell(read, "near", 1, BYTES(""));
}

/* Reads for the sake of the notices and the first column's name. */
static notice_log read_expecting(const char *path, const char *group, const char *first_column) {
    notice_log log = {0};
    table read;
    ASSERT_OK(table_read(path, &(read_options){notices_into(&log), group}, &read, &error));
    ck_assert_str_eq(read.columns[0].name, first_column);
    table_free(&read);
    return log;
}

START_TEST(siblings_of_the_coordinates_are_attributes) {
    const char *path = mixed_file();
    assert_mixed(read_plain(path));
    notice_log log = read_expecting(path, NULL, "Coordinates");
    assert_contains(log.text, "do not have 2 rows are left out: /run/gas/box");
    assert_contains(log.text, "the data sets in /header are left out");
}
END_TEST

START_TEST(a_copy_keeps_values_group_and_attributes) {
    const char *copy = scratch_path("copy.hdf5");
    ASSERT_OK(table_write(copy, read_plain(mixed_file()), NULL, &error));
    assert_mixed(read_plain(copy));
    SCOPED_HANDLE file = H5Fopen(copy, H5F_ACC_RDONLY, H5P_DEFAULT);
    ck_assert_int_eq(attribute_of(file, "/", "version"), 1);
    ck_assert_int_eq(attribute_of(file, "run/gas", "step"), 2);
    ck_assert_int_eq(attribute_of(file, "run/gas/B", "unit"), 3);
}
END_TEST

START_TEST(several_candidates_need_a_group) {
    const char *path = scratch_path("two.h5");
    hid_t file = create(path);
    put_six(file, "gas/pos", H5T_IEEE_F64LE, 2, 3);
    put_six(file, "gas/spin", H5T_IEEE_F64LE, 2, 3);
    put_six(file, "stars/x", H5T_IEEE_F64LE, 3, 0);
    put_six(file, "stars/y", H5T_IEEE_F64LE, 3, 0);
    put_six(file, "sinks/xyz", H5T_IEEE_F64LE, 0, 3);
    H5Fclose(file);
    assert_unreadable(path, "pass --group with one of /gas, /stars");
    read_expecting(path, "stars/", "x");
    read_expecting(path, "/gas", "pos");
    read_expecting(path, "gas/spin", "spin");
    table read;
    bg_error error;
    ck_assert(table_read(path, &(read_options){.group = "dust"}, &read, &error) == BG_ERROR_DATA);
    assert_contains(error.message, "/dust is no group or data set");
}
END_TEST

START_TEST(members_of_compounds_are_columns) {
    const char *path = scratch_path("compound.h5");
    hid_t file = create(path);
    SCOPED_HANDLE pair = H5Tarray_create2(H5T_NATIVE_DOUBLE, 1, (hsize_t[]){2});
    SCOPED_HANDLE inner = H5Tcreate(H5T_COMPOUND, 16);
    SCOPED_HANDLE outer = H5Tcreate(H5T_COMPOUND, 24);
    H5Tinsert(inner, "b", 0, pair);
    H5Tinsert(outer, "x", 0, H5T_NATIVE_DOUBLE);
    H5Tinsert(outer, "a", 8, inner);
    put(file, "position", outer, 2, SIX);
    put(file, "force", outer, 2, (double[]){7, 0, 0, 8, 0, 0});
    H5Fclose(file);
    const table *read = read_plain(path);
    ASSERT_NUMBERS(read, "x", VALUE_F64, 1, 4);
    ASSERT_NUMBERS(read, "a_b", VALUE_F64, 2, 3, 5, 6);
    ASSERT_NUMBERS(read, "force_x", VALUE_F64, 7, 8);
}
END_TEST

START_TEST(rows_of_deflated_chunks_come_in_any_order) {
    enum { ROWS = 200003 };
    static int values[2 * ROWS];
    for (int index = 0; index < 2 * ROWS; index++)
        values[index] = index;
    const char *path = scratch_path("chunks.h5");
    hid_t file = create(path);
    SCOPED_HANDLE creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_chunk(creation, 2, (hsize_t[]){9973, 1});
    H5Pset_deflate(creation, 1);
    put_with(file, "data", H5T_STD_I32BE, H5T_NATIVE_INT, ROWS, 2, values, creation);
    H5Fclose(file);
    const table *lazy = read_lazy(path);
    table taken;
    ASSERT_OK(table_take(lazy, (row_set){(uint64_t[]){200002, 5, 9973, 5}, 0, 4}, &taken, &error));
    ASSERT_NUMBERS(&taken, "data", VALUE_I32, 400004, 400005, 10, 11, 19946, 19947, 10, 11);
    table_free(&taken);
    ASSERT_OK(table_take(lazy, (row_set){NULL, 9972, 2}, &taken, &error));
    ASSERT_NUMBERS(&taken, "data", VALUE_I32, 19944, 19945, 19946, 19947);
    table_free(&taken);
}
END_TEST

START_TEST(text_comes_in_any_order) {
    table taken;
    row_set rows = {(uint64_t[]){1, 0, 1}, 0, 3};
    ASSERT_OK(table_take(read_lazy(mixed_file()), rows, &taken, &error));
    assert_cell(&taken, "label", 0, BYTES("00501"));
    assert_cell(&taken, "code", 1, BYTES("ab"));
    assert_cell(&taken, "label", 2, BYTES("00501"));
    table_free(&taken);
}
END_TEST

START_TEST(other_files_are_not_opened) {
    const char *path = scratch_path("links.h5"), *other = mixed_file();
    hid_t file = create(path);
    put_six(file, "xyz", H5T_IEEE_F64LE, 2, 3);
    H5Lcreate_external(other, "/run/gas/id", file, "far", H5P_DEFAULT, H5P_DEFAULT);
    H5Lcreate_soft("/far", file, "detour", H5P_DEFAULT, H5P_DEFAULT);
    SCOPED_HANDLE creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_external(creation, other, 0, 2);
    put_with(file, "raw", H5T_STD_U8LE, H5T_STD_U8LE, 2, 0, NULL, creation);
    H5Fclose(file);
    ck_assert_uint_eq(read_lazy(path)->column_count, 1);
    notice_log log = read_expecting(path, NULL, "xyz");
    assert_contains(log.text, "/far is left out, because it is an external link");
    assert_contains(log.text, "/detour is left out");
    assert_contains(log.text, "/raw is left out, because it has external storage");
}
END_TEST

START_TEST(unusual_coordinates_and_names_read_back) {
    const char *copy = scratch_path("marked.h5");
    notice_log log = {0};
    write_options options = {notices_into(&log), {"q", "m/s"}, 2};
    const table *text = read_plain(scratch_text("in.csv", "name,m/s,q\na,1.5,2.5\nb,3.5,4.5\n"));
    ASSERT_OK(table_write(copy, text, &options, &error));
    assert_contains(log.text, "\"m/s\" is written as \"m_s\"");
    const table *read = read_plain(copy);
    ck_assert_uint_eq(read->coordinate_columns, 2);
    ck_assert_str_eq(read->columns[0].name, "q");
    ASSERT_NUMBERS(read, "m_s", VALUE_F64, 1.5, 3.5);
    assert_cell(read, "name", 1, BYTES("b"));
}
END_TEST

START_TEST(cut_and_foreign_files_are_refused) {
    size_t size;
    const char *bytes = file_contents(mixed_file(), &size);
    for (size_t length = 100; length < size; length += 397)
        assert_unreadable(scratch_file("cut.h5", bytes, length), "truncated");
    assert_unreadable(scratch_text("text.h5", "x,y\n1,2\n"), "signature");
    assert_unreadable(scratch_text("empty.h5", ""), "empty");
}
END_TEST

START_TEST(several_groups_are_one_table_with_a_species) {
    const char *path = scratch_path("species.h5");
    hid_t file = create(path);
    put_six(file, "PartType0/Coordinates", H5T_IEEE_F32LE, 2, 3);
    put_six(file, "PartType0/Density", H5T_IEEE_F32LE, 2, 0);
    put_six(file, "PartType4/Coordinates", H5T_IEEE_F64LE, 1, 3);
    H5Fclose(file);
    table read, taken;
    ASSERT_OK(table_read(path, &(read_options){.group = "PartType0,PartType4"}, &read, &error));
    ASSERT_OK(table_take(&read, (row_set){(uint64_t[]){2, 1}, 0, 2}, &taken, &error));
    ck_assert_str_eq(table_find_role(&taken, ROLE_SPECIES)->name, "particle_type");
    ASSERT_NUMBERS(&taken, "particle_type", VALUE_U8, 4, 0);
    ASSERT_NUMBERS(&taken, "Coordinates", VALUE_F64, 1, 2, 3, 4, 5, 6);
    ASSERT_NUMBERS(&taken, "Density", VALUE_F32, NAN, 2);
    table_free(&taken);
    table_free(&read);
}
END_TEST

static bg_box box_with(const char *group, const char *name, int value) {
    const char *path = scratch_path("box.hdf5");
    hid_t file = create(path);
    put_six(file, "PartType1/Coordinates", H5T_IEEE_F32LE, 2, 3);
    H5Gclose(H5Gcreate2(file, "Header", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    H5Gclose(H5Gcreate2(file, "Parameters", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    put_attribute(file, "Header", "BoxSize", 25);
    put_attribute(file, "Header", "Redshift", 2);
    put_attribute(file, group, name, value);
    H5Fclose(file);
    table read;
    ASSERT_OK(table_read(path, NULL, &read, &error));
    bg_box box = read.space.box;
    table_free(&read);
    return box;
}

START_TEST(the_box_is_periodic_if_cosmological_unless_the_file_says_otherwise) {
    bg_box box = box_with("Header", "Time", 1);
    ck_assert(box.dimensions == 3 && box.periodic && box.low[2] == 0 && box.high[2] == 25);
    ck_assert(!box_with("Parameters", "PeriodicBoundariesOn", 0).periodic);
    ck_assert(!box_with("Parameters", "ComovingIntegrationOn", 0).periodic);
}
END_TEST

START_TEST(a_file_that_changes_while_it_is_closed_is_refused) {
    const char *path = scratch_path("changing.h5");
    hid_t file = create(path);
    put_six(file, "xyz", H5T_IEEE_F64LE, 2, 3);
    H5Fclose(file);
    const table *lazy = read_lazy(path);
    const char *other = mixed_file();
    for (int count = 0; count < 4; count++)
        read_lazy(other);
    scratch_text("changing.h5", "shorter");
    table taken;
    bg_error error;
    ck_assert(table_take(lazy, (row_set){.count = 1}, &taken, &error) == BG_ERROR_DATA);
    assert_contains(error.message, "has changed since it was opened");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, several_groups_are_one_table_with_a_species);
    tcase_add_test(tests, the_box_is_periodic_if_cosmological_unless_the_file_says_otherwise);
    tcase_add_test(tests, a_file_that_changes_while_it_is_closed_is_refused);
    tcase_add_test(tests, siblings_of_the_coordinates_are_attributes);
    tcase_add_test(tests, a_copy_keeps_values_group_and_attributes);
    tcase_add_test(tests, several_candidates_need_a_group);
    tcase_add_test(tests, members_of_compounds_are_columns);
    tcase_add_test(tests, rows_of_deflated_chunks_come_in_any_order);
    tcase_add_test(tests, text_comes_in_any_order);
    tcase_add_test(tests, other_files_are_not_opened);
    tcase_add_test(tests, unusual_coordinates_and_names_read_back);
    tcase_add_test(tests, cut_and_foreign_files_are_refused);
}
