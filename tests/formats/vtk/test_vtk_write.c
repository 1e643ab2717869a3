/* Tests with a loop run for the legacy and for the XML form. */
#include "formats/fixtures.h"

#include "formats/registry.h"
#include "formats/values/value.h"

static const char *const outputs[] = {"out.vtk", "out.vtu"};
static notice_log said;

/* The table has two rows. */
static const table *through_file(int form, column *columns, int count, write_options options) {
    table points = {.rows = 2};
    for (int index = 0; index < count; index++)
        ASSERT_OK(table_add_column(&points, &columns[index], &error));
    options.notices = notices_into(&said);
    const char *path = scratch_path(outputs[form]);
    ASSERT_OK(table_write(path, &points, &options, &error));
    table_free(&points);
    return read_plain(path);
}

static column numbers(const char *name, value_type type, uint32_t components, const void *values) {
    return (column){.name = name, .type = type, .components = components, .data = values};
}

static const float first[] = {1, 2}, second[] = {3, 4.5F};

START_TEST(every_type_keeps_its_bytes) {
    static const uint64_t pattern[] = {0x8123456789ABCDEF, 0x7EDCBA9876543210, 3, 4};
    column columns[VALUE_TEXT];
    for (value_type type = 0; type < VALUE_TEXT; type++)
        columns[type] = numbers(value_type_name(type), type, 2, pattern);
    const table *file = through_file(_i, columns, LENGTH(columns), (write_options){0});
    for (value_type type = 0; type < VALUE_TEXT; type++) {
        const column *found = table_find(file, value_type_name(type));
        ck_assert(found && found->type == type && found->components == 2);
        ck_assert_mem_eq(found->data, pattern, 4 * value_size(type));
    }
    ck_assert_str_eq(said.text, "");
}
END_TEST

START_TEST(other_coordinates_stay_arrays_and_missing_axes_are_zero) {
    column columns[] = {numbers("lat", VALUE_F32, 1, first), numbers("lon", VALUE_F32, 1, second)};
    const table *file = through_file(
        _i, columns, 2, (write_options){.coordinates = {"lon", "lat"}, .dimensions = 2});
    ASSERT_NUMBERS(file, "x", VALUE_F32, 3, 4.5);
    ASSERT_NUMBERS(file, "y", VALUE_F32, 1, 2);
    ASSERT_NUMBERS(file, "z", VALUE_F32, 0, 0);
    ASSERT_NUMBERS(file, "lon", VALUE_F32, 3, 4.5);
}
END_TEST

START_TEST(components_of_a_vector_can_be_the_coordinates) {
    column state = numbers("p", VALUE_I16, 4, (const int16_t[]){1, 2, 3, 4, 5, 6, 7, 8});
    write_options options = {.coordinates = {"p_0", "p_1", "p_3", "p_2"}, .dimensions = 4};
    const table *file = through_file(_i, &state, 1, options);
    ASSERT_NUMBERS(file, "z", VALUE_I16, 4, 8);
    ASSERT_NUMBERS(file, "p", VALUE_I16, 1, 2, 3, 4, 5, 6, 7, 8);
}
END_TEST

START_TEST(mixed_axes_become_doubles_and_lose_nothing) {
    static const int64_t wide[] = {(INT64_C(1) << 53) + 1, 0};
    column columns[] = {numbers("x", VALUE_F32, 1, first), numbers("y", VALUE_I64, 1, wide),
                        numbers("z", VALUE_F32, 1, second)};
    const table *file =
        through_file(_i, columns, 3, (write_options){.coordinates = {"x", "y"}, .dimensions = 2});
    ck_assert_uint_eq(file->column_count, 4);
    ASSERT_NUMBERS(file, "z", VALUE_F64, 3, 4.5);
    ck_assert_mem_eq(table_find(file, "y_2")->data, wide, sizeof wide);
    assert_contains(said.text, "\"x\" is written as float64");
}
END_TEST

START_TEST(names_are_not_taken_for_syntax) {
    static const char *const names[] = {"a <b> & \"c\"\n%41 \xC3\xA9", "METADATA", "NULL_ARRAY"};
    column columns[LENGTH(names)];
    for (int index = 0; index < LENGTH(names); index++)
        columns[index] = numbers(names[index], VALUE_F32, 1, first);
    const table *file = through_file(_i, columns, LENGTH(names), (write_options){0});
    for (int index = 0; index < LENGTH(names); index++)
        ASSERT_NUMBERS(file, names[index], VALUE_F32, 1, 2);
}
END_TEST

START_TEST(names_that_cannot_be_held_are_changed_with_a_notice) {
    char long_name[300] = "a\1\xFF";
    memset(long_name + 3, 'b', sizeof long_name - 4);
    column array = numbers(_i ? "a\1\xFF" : long_name, VALUE_F32, 1, first);
    const table *file = through_file(_i, &array, 1, (write_options){0});
    ck_assert_uint_eq(strlen(file->columns[3].name), _i ? 3 : 236);
    assert_contains(said.text, "is written as");
}
END_TEST

START_TEST(text_is_kept_in_xml_and_lists_are_left_out) {
    static const uint64_t offsets[] = {0, 0, 6};
    column columns[] = {numbers("label", VALUE_TEXT, 1, "<0501>"),
                        numbers("near", VALUE_U8, 1, "abcdef")};
    columns[0].offsets = columns[1].offsets = offsets;
    columns[1].is_list = true;
    const table *file = through_file(_i, columns, 2, (write_options){0});
    assert_contains(said.text, "\"near\" is left out");
    assert_contains(said.text, _i ? "\"label\" is text" : "\"label\" is left out");
    if (_i)
        assert_cell(file, "label", 1, BYTES("<0501>"));
}
END_TEST

START_TEST(each_point_gets_a_vertex_cell) {
    static const char expected[] =
        "# vtk DataFile Version 4.2\nbluegrain\nBINARY\nDATASET UNSTRUCTURED_GRID\n"
        "POINTS 2 unsigned_char\n\7\0\0\6\0\0\nCELLS 2 4\n\0\0\0\1\0\0\0\0\0\0\0\1\0\0\0\1\n"
        "CELL_TYPES 2\n\0\0\0\1\0\0\0\1\n";
    column axis = numbers("x", VALUE_U8, 1, "\7\6");
    const table *file = through_file(0, &axis, 1, (write_options){0});
    ck_assert_mem_eq(file_contents(file->path, NULL), expected, sizeof expected);
}
END_TEST

START_TEST(an_empty_table_is_written) {
    const char *path = scratch_path(outputs[_i]);
    ASSERT_OK(table_write(path, &(table){0}, NULL, &error));
    ck_assert_uint_eq(read_plain(path)->rows, 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, every_type_keeps_its_bytes, 0, 2);
    tcase_add_loop_test(tests, other_coordinates_stay_arrays_and_missing_axes_are_zero, 0, 2);
    tcase_add_loop_test(tests, components_of_a_vector_can_be_the_coordinates, 0, 2);
    tcase_add_loop_test(tests, mixed_axes_become_doubles_and_lose_nothing, 0, 2);
    tcase_add_loop_test(tests, names_are_not_taken_for_syntax, 0, 2);
    tcase_add_loop_test(tests, names_that_cannot_be_held_are_changed_with_a_notice, 0, 2);
    tcase_add_loop_test(tests, text_is_kept_in_xml_and_lists_are_left_out, 0, 2);
    tcase_add_test(tests, each_point_gets_a_vertex_cell);
    tcase_add_loop_test(tests, an_empty_table_is_written, 0, 2);
}
