/* Rows are found from a sparse index, with or without memory to spare. */
#include "formats/fixtures.h"

#include <math.h>

enum { ROWS = 40000, BLOCK_ROWS = 7001, CHOSEN = 500, PADDING = 900 };

static bool is_empty(uint64_t row) {
    return row % 4999 == 17;
}

/* It is longer than one stretch of the scan, and has plain parts and parts with other lines. */
static const char *write_file(void) {
    const char *path = scratch_path("blocks.csv");
    FILE *stream = fopen(path, "w");
    ck_assert_ptr_nonnull(stream);
    fputs("x,note,y\n", stream);
    for (int row = 0; row < ROWS; row++) {
        if (is_empty((uint64_t)row))
            fputs(",,\n", stream);
        else
            fprintf(stream, "%d,\"%*s%s\",%d.5\r\n", row, PADDING, "a",
                    row / 100 % 7 ? "" : "\n1,2,3\n", row);
        fputs(row % 1013 ? "" : "\n# 1,2,3\n", stream);
    }
    fclose(stream);
    return path;
}

static void check_blocks(const table *file) {
    static double values[BLOCK_ROWS][2];
    for (uint64_t first = 0; first < ROWS; first += BLOCK_ROWS) {
        row_set range = {NULL, first, ROWS - first < BLOCK_ROWS ? ROWS - first : BLOCK_ROWS};
        ASSERT_OK(
            table_read_range(file, table_find(file, "y"), 0, range, values[0] + 1, 2, &error));
        ASSERT_OK(table_read_range(file, table_find(file, "x"), 0, range, values[0], 2, &error));
        for (uint64_t index = 0; index < range.count; index++) {
            double x = values[index][0], y = values[index][1], row = (double)(first + index);
            if (is_empty(first + index) ? !isnan(x) || !isnan(y) : x != row || y != row + 0.5)
                ck_abort_msg("row %g", row);
        }
    }
}

static void check_chosen(const table *file, uint64_t step) {
    uint64_t rows[CHOSEN];
    double expected[CHOSEN];
    for (uint64_t index = 0; index < CHOSEN; index++) {
        rows[index] = (17 + index * step) % ROWS;
        expected[index] = is_empty(rows[index]) ? NAN : (double)rows[index] + 0.5;
    }
    table taken;
    ASSERT_OK(table_take(file, (row_set){rows, 0, CHOSEN}, &taken, &error));
    assert_numbers(&taken, "y", VALUE_F64, expected, CHOSEN);
    table_free(&taken);
}

/* For no rows, for those of the first stretch, and for all. */
static const uint64_t spare_bytes[] = {0, 1450000, UINT64_MAX};

START_TEST(ranges_and_lists_give_their_rows) {
    table file;
    ASSERT_OK(
        table_read(write_file(), &(read_options){.spare_bytes = spare_bytes[_i]}, &file, &error));
    ck_assert_uint_eq(file.rows, ROWS);
    check_blocks(&file);
    check_chosen(&file, 79);
    check_chosen(&file, 7919);
    check_chosen(&file, 0);
    table_free(&file);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, ranges_and_lists_give_their_rows, 0, LENGTH(spare_bytes));
}
