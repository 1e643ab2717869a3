#include "formats/fixtures.h"
#include "formats/registry.h"

static notice_log said;

static void add(table *self, const char *name, value_type type, uint32_t components,
                const void *values) {
    column added = {.name = name, .type = type, .components = components, .data = values};
    ASSERT_OK(table_add_column(self, &added, &error));
}

static table with_axes(void) {
    static const float values[] = {1, 2};
    table points = {.rows = 2};
    add(&points, "x", VALUE_F32, 1, values);
    add(&points, "y", VALUE_F32, 1, values);
    add(&points, "z", VALUE_F32, 1, values);
    return points;
}

/* Frees `points`, and returns what a reader finds in the file. */
static const table *through_file(table *points, const char *first, const char *second) {
    write_options options = {notices_into(&said), {first, second}, 2};
    const char *path = scratch_path("out.ply");
    ASSERT_OK(table_write(path, points, &options, &error));
    table_free(points);
    return read_lazy(path);
}

START_TEST(a_file_written_over_itself_keeps_comments_and_lists) {
#define HEADER                                                                                   \
    "comment  two spaces\nobj_info scan\nelement vertex 1\nproperty uchar z\nproperty uchar y\n" \
    "property list uchar int16 near\nproperty uchar x\nend_header\n"
    static const char expected[] = "ply\nformat binary_little_endian 1.0\n" HEADER "\1\2\1\3\1\4";
    const char *path = scratch_text("in.ply", "ply\nformat ascii 1.0\n" HEADER "1 2 1 259 4\n");
    ASSERT_OK(table_write(path, read_plain(path), NULL, &error));
    ck_assert_str_eq(file_contents(path, NULL), expected);
}
END_TEST

START_TEST(other_coordinates_are_copied_to_the_axes) {
    table points = {.rows = 2};
    add(&points, "y", VALUE_U8, 1, "\7\6");
    add(&points, "lat", VALUE_F64, 1, (const double[]){50.1, 50.2});
    add(&points, "lon", VALUE_F64, 1, (const double[]){8.1, 8.2});
    const table *file = through_file(&points, "lon", "lat");
    ASSERT_NUMBERS(file, "x", VALUE_F64, 8.1, 8.2);
    ASSERT_NUMBERS(file, "y", VALUE_F64, 50.1, 50.2);
    ASSERT_NUMBERS(file, "z", VALUE_F64, 0, 0);
    ASSERT_NUMBERS(file, "lon", VALUE_F64, 8.1, 8.2);
    ASSERT_NUMBERS(file, "y_2", VALUE_U8, 7, 6);
    assert_contains(said.text, "\"y\" is written as \"y_2\"");
}
END_TEST

START_TEST(capital_axes_are_renamed) {
    table points = {.rows = 1};
    add(&points, "Z", VALUE_U8, 1, "\3");
    add(&points, "X", VALUE_U8, 1, "\1");
    const table *file = through_file(&points, "Z", "X");
    ck_assert_uint_eq(file->column_count, 3);
    ASSERT_NUMBERS(file, "x", VALUE_U8, 1);
    ASSERT_NUMBERS(file, "y", VALUE_F32, 0);
    ASSERT_NUMBERS(file, "z", VALUE_U8, 3);
}
END_TEST

START_TEST(vectors_are_split_and_text_is_noticed) {
    table points = with_axes();
    add(&points, "wind speed", VALUE_U8, 2, "\1\2\3\4");
    add(&points, "q", VALUE_U8, 4, "\1\2\3\4\5\6\7\10");
    column label = {.name = "label", .type = VALUE_TEXT, .offsets = (const uint64_t[]){0, 0, 0}};
    ASSERT_OK(table_add_column(&points, &label, &error));
    const table *file = through_file(&points, "x", "y");
    ASSERT_NUMBERS(file, "wind_speed_y", VALUE_U8, 2, 4);
    ASSERT_NUMBERS(file, "q_3", VALUE_U8, 4, 8);
    assert_contains(said.text, "\"label\" is left out");
}
END_TEST

START_TEST(wide_integers_keep_their_values) {
    table points = with_axes();
    add(&points, "small", VALUE_I64, 1, (const int64_t[]){INT32_MIN, 5});
    add(&points, "positive", VALUE_I64, 1, (const int64_t[]){UINT32_MAX, 0});
    add(&points, "large", VALUE_I64, 1, (const int64_t[]){INT64_MIN, 1ll << 53});
    add(&points, "id", VALUE_I64, 1, (const int64_t[]){(1ll << 53) + 1, -1});
    add(&points, "hash", VALUE_U64, 1, (const uint64_t[]){UINT64_MAX, 2});
    const table *file = through_file(&points, "x", "y");
    ASSERT_NUMBERS(file, "small", VALUE_I32, INT32_MIN, 5);
    ASSERT_NUMBERS(file, "positive", VALUE_U32, UINT32_MAX, 0);
    ASSERT_NUMBERS(file, "large", VALUE_F64, -0x1p63, 0x1p53);
    ASSERT_NUMBERS(file, "id_high", VALUE_I32, 1 << 21, -1);
    ASSERT_NUMBERS(file, "id_low", VALUE_U32, 1, UINT32_MAX);
    ASSERT_NUMBERS(file, "hash_high", VALUE_U32, UINT32_MAX, 0);
    assert_contains(said.text, "id_high * 2^32 + id_low");
}
END_TEST

START_TEST(long_lists_of_wide_integers_are_narrowed) {
    enum { LONG_LIST = 300 };
    static const int64_t wide[LONG_LIST + 1] = {[0] = -4, [LONG_LIST] = 9};
    static const int32_t narrow[LONG_LIST] = {[LONG_LIST - 1] = 9};
    table points = with_axes();
    column list = {.name = "near",
                   .type = VALUE_I64,
                   .is_list = true,
                   .data = (const void *)wide,
                   .offsets = (const uint64_t[]){0, sizeof *wide, sizeof wide}};
    ASSERT_OK(table_add_column(&points, &list, &error));
    const table *file = through_file(&points, "x", "y");
    assert_cell(file, "near", 0, &(int32_t){-4}, sizeof(int32_t));
    assert_cell(file, "near", 1, narrow, sizeof narrow);
    ck_assert_str_eq(said.text, "");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_file_written_over_itself_keeps_comments_and_lists);
    tcase_add_test(tests, other_coordinates_are_copied_to_the_axes);
    tcase_add_test(tests, capital_axes_are_renamed);
    tcase_add_test(tests, vectors_are_split_and_text_is_noticed);
    tcase_add_test(tests, wide_integers_keep_their_values);
    tcase_add_test(tests, long_lists_of_wide_integers_are_narrowed);
}
