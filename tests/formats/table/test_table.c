#include "formats/fixtures.h"

#include "formats/values/value.h"

#include <math.h>

/* More than one block of every loop, and a multiple of none. */
enum { MANY_ROWS = 600007 };

static void add(table *self, column description) {
    ASSERT_OK(table_add_column(self, &description, &error));
}

static table take(const table *self, const uint64_t *list, uint64_t count) {
    table taken;
    ASSERT_OK(table_take(self, (row_set){.list = list, .count = count}, &taken, &error));
    return taken;
}

START_TEST(take_packs_strided_and_swapped_vectors) {
    static const unsigned char bytes[] = {9, 0, 1, 0, 2, 0, 3, 1, 0, 1, 1, 1, 2};
    table lazy = {.rows = 3};
    add(&lazy, (column){.name = "v",
                        .type = VALUE_U16,
                        .components = 2,
                        .data = bytes + 1,
                        .stride = 2,
                        .component_stride = 6,
                        .swapped = !HOST_IS_BIG_ENDIAN});
    ASSERT_NUMBERS(&lazy, "v", VALUE_U16, 1, 256, 2, 257, 3, 258);
    table taken = take(&lazy, (const uint64_t[]){2, 0, 2}, 3);
    const uint16_t expected[] = {3, 258, 1, 256, 3, 258};
    ck_assert_mem_eq(taken.columns[0].data, expected, sizeof expected);
    table_free(&taken);
    table_free(&lazy);
}
END_TEST

START_TEST(take_keeps_spellings) {
    column spelling = {.name = "",
                       .type = VALUE_TEXT,
                       .components = 1,
                       .data = (const unsigned char *)"1.50NA",
                       .offsets = (const uint64_t[]){0, 4, 6}};
    const double values[] = {1.5, NAN};
    table plain = {.rows = 2};
    add(&plain,
        (column){
            .name = "a", .type = VALUE_F64, .data = (const void *)values, .spelling = &spelling});
    table taken = take(&plain, (const uint64_t[]){1, 0}, 2);
    table_free(&plain);
    ASSERT_NUMBERS(&taken, "a", VALUE_F64, NAN, 1.5);
    ck_assert_mem_eq(taken.columns[0].spelling->data, "NA1.50", 6);
    ck_assert_uint_eq(taken.columns[0].spelling->offsets[1], 2);
    table_free(&taken);
}
END_TEST

START_TEST(take_refuses_rows_that_do_not_exist) {
    table empty = {.rows = 3}, taken;
    row_set listed = {.list = (const uint64_t[]){0, 3}, .count = 2};
    ck_assert_int_eq(table_take(&empty, listed, &taken, NULL), BG_ERROR_ARGUMENT);
    ck_assert_int_eq(table_take(&empty, (row_set){.first = 2, .count = 2}, &taken, NULL),
                     BG_ERROR_ARGUMENT);
}
END_TEST

static bg_status fetch_row_numbers(const column *from, row_set rows, table *owner, column *out,
                                   bg_error *error) {
    (void)from, (void)error;
    ck_assert_uint_lt(rows.count, MANY_ROWS);
    uint32_t *values = table_allocate(owner, rows.count, sizeof *values);
    for (uint64_t position = 0; position < rows.count; position++)
        values[position] = (uint32_t)row_at(rows, position);
    out->data = (const void *)values;
    return BG_OK;
}

START_TEST(fetched_columns_are_read_in_blocks) {
    table lazy = {.rows = MANY_ROWS};
    add(&lazy, (column){.name = "row", .type = VALUE_U32, .fetch = fetch_row_numbers});
    double *out = table_allocate(&lazy, 2 * MANY_ROWS, sizeof *out);
    ASSERT_OK(table_read_doubles(&lazy, lazy.columns, 0, out, 2, &error));
    int wrong = 0;
    for (int row = 0; row < MANY_ROWS; row++)
        wrong += out[2 * row] != row;
    ck_assert_int_eq(wrong, 0);
    table_free(&lazy);
}
END_TEST

START_TEST(text_is_read_as_numbers_up_to_the_first_that_is_none) {
    table words = {.path = "words", .rows = 3};
    add(&words, (column){.name = "a",
                         .type = VALUE_TEXT,
                         .data = (const unsigned char *)"007-2.512 m",
                         .offsets = (const uint64_t[]){0, 3, 3, 7, 11}});
    ASSERT_NUMBERS(&words, "a", VALUE_TEXT, 7, NAN, -2.5);
    words.rows = 4;
    double out[4];
    bg_error error;
    ck_assert_int_eq(table_read_doubles(&words, words.columns, 0, out, 1, &error), BG_ERROR_DATA);
    assert_contains(error.message, "words row 3: column \"a\" holds \"12 m\"");
    table_free(&words);
}
END_TEST

START_TEST(names_stay_distinct_and_findable_up_to_the_limit) {
    table wide = {.path = "wide.vtk"};
    bg_error error;
    for (int index = 0; index < TABLE_MAX_COLUMNS; index++)
        if (table_add_column(&wide, &(column){.name = table_unused_name(&wide, "a", "")}, &error))
            ck_abort_msg("%s", error.message);
    ck_assert_ptr_eq(table_find(&wide, "a_70000"), wide.columns + 69999);
    ck_assert_ptr_eq(table_find_alike(&wide, "A_9", &(size_t){0}), wide.columns + 8);
    ck_assert_ptr_null(table_find(&wide, "A_9"));
    ck_assert_int_eq(table_add_column(&wide, &(column){.name = "b"}, &error), BG_ERROR_DATA);
    assert_contains(error.message, "wide.vtk has too many columns");
    table_free(&wide);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, names_stay_distinct_and_findable_up_to_the_limit);
    tcase_add_test(tests, take_packs_strided_and_swapped_vectors);
    tcase_add_test(tests, take_keeps_spellings);
    tcase_add_test(tests, take_refuses_rows_that_do_not_exist);
    tcase_add_test(tests, fetched_columns_are_read_in_blocks);
    tcase_add_test(tests, text_is_read_as_numbers_up_to_the_first_that_is_none);
}
