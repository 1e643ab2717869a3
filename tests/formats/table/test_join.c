#include "formats/fixtures.h"

#include "formats/table/join.h"
#include "formats/table/take.h"

#include <math.h>
#include <stdlib.h>

static bg_status join_texts(const char *first, const char *second, notice_log *log, table *out,
                            bg_error *error) {
    static table parts[2], joined;
    parts[0] = *read_lazy(scratch_text("a.csv", first));
    parts[1] = *read_lazy(scratch_text("b.csv", second));
    notices sink = notices_into(log);
    const uint64_t rows[] = {2, 0, 1};
    bg_status status = table_join(parts, 2, &sink, &joined, error);
    if (status == BG_OK)
        status = table_take(&joined, (row_set){rows, 0, 3}, out, error);
    table_free(&joined);
    return status;
}

START_TEST(columns_go_by_name_and_get_a_type_that_holds_all) {
    notice_log log = {0};
    table taken;
    ASSERT_OK(join_texts("x,y,code,only\n1,5,7,1\n2,6,8,2\n", "code,Y,x\nA1,7,3.50\n", &log, &taken,
                         &error));
    ASSERT_NUMBERS(&taken, "x", VALUE_F64, 3.5, 1, 2);
    ASSERT_NUMBERS(&taken, "y", VALUE_I64, 7, 5, 6);
    ASSERT_NUMBERS(&taken, "only", VALUE_F64, NAN, 1, 2);
    assert_cell(&taken, "code", 0, BYTES("A1"));
    assert_cell(&taken, "code", 2, BYTES("8"));
    ck_assert_mem_eq(table_find(&taken, "x")->spelling->data, "3.5012", 6);
    assert_contains(log.text, "b.csv has no column \"only\"");
    table_free(&taken);
}
END_TEST

START_TEST(an_integer_that_would_change_is_refused) {
    notice_log log = {0};
    table taken;
    bg_error error;
    ck_assert_int_eq(
        join_texts("x,id\n1,9007199254740993\n2,1\n", "x,id\n3,0.5\n", &log, &taken, &error),
        BG_ERROR_DATA);
    assert_contains(error.message, "\"id\" has integers that are too large for float64");
}
END_TEST

START_TEST(rows_from_all_over_a_large_file_come_block_by_block) {
    enum { ROWS = 5 * TABLE_STRETCH_BYTES / 2 / 8, TAKEN = 1000 };
    table made = {.rows = ROWS}, taken;
    uint64_t *numbers = table_add_values(&made, "number", VALUE_U64, NULL), rows[TAKEN];
    for (uint64_t row = 0; row < ROWS; row++)
        numbers[row] = 3 * row;
    ASSERT_OK(table_write(scratch_path("large.npy"), &made, NULL, &error));
    table_free(&made);
    for (uint64_t index = 0; index < TAKEN; index++)
        rows[index] = index < 100 ? index : index * (ROWS / TAKEN) + index % 7;
    const table *large = read_lazy(scratch_path("large.npy"));
    ASSERT_OK(table_take_rising(large, (row_set){rows, 0, TAKEN}, 64, &taken, &error));
    double *all = malloc(ROWS * sizeof *all);
    ASSERT_OK(table_read_doubles(large, large->columns, 0, all, 1, &error));
    for (uint64_t index = 0; index < TAKEN; index++) {
        ck_assert_uint_eq(((const uint64_t *)taken.columns->data)[index], 3 * rows[index]);
        ck_assert_double_eq(all[rows[index]], 3 * (double)rows[index]);
    }
    free(all);
    table_free(&taken);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, columns_go_by_name_and_get_a_type_that_holds_all);
    tcase_add_test(tests, an_integer_that_would_change_is_refused);
    tcase_add_test(tests, rows_from_all_over_a_large_file_come_block_by_block);
}
