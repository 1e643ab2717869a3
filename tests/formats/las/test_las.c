#include "formats/fixtures.h"

#include "formats/las/bytes.h"
#include "formats/registry.h"

static notice_log said;
static unsigned char bytes[2048];

static const size_t lengths[] = {20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67};

enum { POINTS_START = 375 + 54 + 192 + 2, EXTRA = 6, EVLR = 63 };

/* LAS 1.4 with padding, two points, a scaled pair of int16, two undescribed bytes and an EVLR. */
static size_t make_file(int format) {
    size_t length = lengths[format] + EXTRA, end = POINTS_START + 2 * length;
    las_put_text(bytes, sizeof bytes, "LASF");
    const uint64_t numbers[][3] = {{24, 2, 0x401},
                                   {94, 2, 375},
                                   {96, 4, POINTS_START},
                                   {100, 4, 1},
                                   {104, 1, (uint64_t)format},
                                   {105, 2, length},
                                   {235, 8, end},
                                   {243, 4, 1},
                                   {247, 8, 2},
                                   {393, 2, 4},
                                   {395, 2, 192},
                                   {431, 1, 14},
                                   {432, 1, 8},
                                   {POINTS_START - 2, 2, 0xCCDD},
                                   {end + 20, 8, 3},
                                   {end + 60, 3, 0x746B77}};
    for (int index = 0; index < LENGTH(numbers); index++)
        las_put(bytes + numbers[index][0], numbers[index][1], numbers[index][2]);
    las_put_text(bytes + 377, 16, "LASF_Spec");
    las_put_text(bytes + 433, 32, "pair");
    for (size_t axis = 0; axis < 3; axis++) {
        las_put_double(bytes + 131 + 8 * axis, 0.25);
        las_put_double(bytes + 155 + 8 * axis, 100);
        las_put_double(bytes + 429 + 112 + 8 * axis, 0.5);
    }
    for (size_t row = 0; row < 2; row++) {
        unsigned char *record = bytes + POINTS_START + row * length;
        las_put(record, 4, row ? 6 : (uint32_t)-4);
        record[14] = (unsigned char)(row + 1);
        record[format < 6 ? 15 : 16] = 0x89;
        las_put(record + lengths[format], EXTRA, 0x0807FFFF0003);
    }
    return end + EVLR;
}

static const table *written(const table *points) {
    write_options options = {.notices = notices_into(&said)};
    ASSERT_OK(table_write(scratch_path("out.las"), points, &options, &error));
    return read_plain(scratch_path("out.las"));
}

static void add(table *self, const char *name, const double *values) {
    column added = {.name = name, .type = VALUE_F64, .data = (const void *)values};
    ASSERT_OK(table_add_column(self, &added, &error));
}

START_TEST(each_point_format_is_read) {
    const table *file = read_lazy(scratch_file("in.las", bytes, make_file(_i)));
    ASSERT_NUMBERS(file, "x", VALUE_F64, 99, 101.5);
    ASSERT_NUMBERS(file, "return_number", VALUE_U8, 1, 2);
    ASSERT_NUMBERS(file, "classification", VALUE_U8, _i < 6 ? 9 : 0x89, _i < 6 ? 9 : 0x89);
    ASSERT_NUMBERS(file, "pair", VALUE_F64, 1.5, -0.5, 1.5, -0.5);
    ASSERT_NUMBERS(file, "ExtraBytes", VALUE_U8, 7, 8, 7, 8);
}
END_TEST

START_TEST(records_are_copied_and_the_header_is_corrected) {
    size_t size = make_file(_i), length = lengths[_i] + EXTRA, out_size;
    table sample;
    ASSERT_OK(table_take(read_lazy(scratch_file("in.las", bytes, size)), (row_set){NULL, 1, 1},
                         &sample, &error));
    written(&sample);
    table_free(&sample);
    const unsigned char *out = (const void *)file_contents(scratch_path("out.las"), &out_size);
    ck_assert_uint_eq(out_size, size - length);
    ck_assert_mem_eq(out + 375, bytes + 375, POINTS_START - 375);
    ck_assert_mem_eq(out + POINTS_START, bytes + POINTS_START + length, length + EVLR);
    ck_assert_uint_eq(las_get(out + 107, 4), _i < 6);
    ck_assert_uint_eq(las_get(out + 255, 8), 0);
    ck_assert_uint_eq(las_get(out + 263, 8), 1);
    ck_assert_double_eq(las_get_double(out + 187), 101.5);
    ck_assert_str_eq(said.text, "");
}
END_TEST

START_TEST(new_columns_follow_copied_and_rebuilt_records) {
    table sample;
    ASSERT_OK(table_take(read_lazy(scratch_file("in.las", bytes, make_file(3))),
                         (row_set){NULL, 0, 2}, &sample, &error));
    if (_i)
        sample.column_count--; /* without the private column, as after joining unlike files */
    add(&sample, "weight", (const double[]){0.1, 7});
    const table *file = written(&sample);
    table_free(&sample);
    ASSERT_NUMBERS(file, "x", VALUE_F64, 99, 101.5);
    ASSERT_NUMBERS(file, "pair", VALUE_F64, 1.5, -0.5, 1.5, -0.5);
    ASSERT_NUMBERS(file, "weight", VALUE_F64, 0.1, 7);
    ck_assert_int_eq(strstr(said.text, "rebuilt") != NULL, _i);
}
END_TEST

/* The header keeps its length, so its end counts as the user's bytes. LAS 1.3 has waveforms. */
START_TEST(older_versions_are_kept) {
    size_t end = make_file(4) - EVLR, length = lengths[4] + EXTRA, tail = _i == 3 ? EVLR : 0, size;
    bytes[25] = (unsigned char)_i;
    las_put(bytes + 107, 4, 2);
    las_put(bytes + 227, 8, end);
    table sample;
    ASSERT_OK(table_take(read_lazy(scratch_file("in.las", bytes, end + tail)),
                         (row_set){NULL, 1, 1}, &sample, &error));
    ASSERT_NUMBERS(written(&sample), "x", VALUE_F64, 101.5);
    table_free(&sample);
    const unsigned char *out = (const void *)file_contents(scratch_path("out.las"), &size);
    ck_assert_int_eq(out[25], _i);
    ck_assert_uint_eq(size, end + tail - length);
    ck_assert_uint_eq(las_get(out + 227, 8), tail ? end - length : end);
    ck_assert_mem_eq(out + POINTS_START, bytes + POINTS_START + length, length + tail);
}
END_TEST

START_TEST(other_tables_lose_no_values) {
    table points = {.rows = 3};
    add(&points, "x", (const double[]){3690000.5, 3690001.25, 3690002});
    add(&points, "y", (const double[]){1, 2, 3});
    add(&points, "z", (const double[]){1.0 / 3, 1e-7, 12345.678});
    add(&points, "Classification", (const double[]){2, 64, 0});
    add(&points, "intensity", (const double[]){0.5, 1, 2});
    const table *file = written(&points);
    table_free(&points);
    ck_assert_str_eq(file->format, "LAS 1.4, point format 6");
    ASSERT_NUMBERS(file, "x", VALUE_F64, 3690000.5, 3690001.25, 3690002);
    ASSERT_NUMBERS(file, "z_exact", VALUE_F64, 1.0 / 3, 1e-7, 12345.678);
    ASSERT_NUMBERS(file, "classification", VALUE_U8, 2, 64, 0);
    ASSERT_NUMBERS(file, "intensity_2", VALUE_F64, 0.5, 1, 2);
    assert_contains(said.text, "z is rounded");
}
END_TEST

START_TEST(other_writers_do_not_see_the_records) {
    const table *file = read_plain(scratch_file("in.las", bytes, make_file(0)));
    ASSERT_OK(table_write(scratch_path("out.npy"), file, NULL, &error));
    ck_assert_uint_eq(read_lazy(scratch_path("out.npy"))->column_count, file->column_count - 1);
}
END_TEST

START_TEST(cut_boastful_and_compressed_files_are_refused) {
    size_t size = make_file(1);
    assert_cuts_unreadable("cut.las", bytes, size);
    las_put(bytes + 247, 8, UINT64_MAX);
    assert_unreadable(scratch_file("in.las", bytes, size), "promises");
    bytes[104] |= 0x80;
    assert_unreadable(scratch_file("in.las", bytes, size), "compressed");
    assert_unreadable(scratch_file("in.laz", bytes, size), "compressed");
}
END_TEST

START_TEST(records_survive_compression) {
    const table *plain = read_plain(scratch_file("in.las", bytes, make_file(_i)));
    ASSERT_OK(table_write(scratch_path("out.laz"), plain, NULL, &error));
    size_t size = 0;
    const char *compressed = file_contents(scratch_path("out.laz"), &size);
    const table *back = read_plain(scratch_file("back.laz", compressed, size));
    const column *records = plain->columns + plain->column_count - 1;
    ck_assert_uint_eq(back->rows, plain->rows);
    ck_assert_mem_eq(back->columns[plain->column_count - 1].data, records->data,
                     plain->rows * records->stride);
    assert_unreadable(scratch_file("cut.laz", compressed, size - 20), "cut short");
}
END_TEST

/* Two of them are raised alike, so that in 32 bits their sum stays the same. */
START_TEST(wrong_sizes_of_layers_are_refused) {
    static const uint64_t RAISES[] = {1, 1000, 1U << 30, 1U << 31};
    const table *plain = read_plain(scratch_file("in.las", bytes, make_file(7)));
    ASSERT_OK(table_write(scratch_path("out.laz"), plain, NULL, &error));
    size_t size = 0;
    const char *compressed = file_contents(scratch_path("out.laz"), &size);
    memcpy(bytes, compressed, size);
    unsigned char *sizes =
        bytes + las_get(bytes + LAS_AT_POINTS_START, 4) + 8 + lengths[7] + EXTRA + 4;
    for (size_t layer = 0; layer < 2; layer++)
        las_put(sizes + 4 * layer, 4, las_get(sizes + 4 * layer, 4) + RAISES[_i]);
    assert_unreadable(scratch_file("bad.laz", bytes, size), "wrong sizes");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, wrong_sizes_of_layers_are_refused, 0, 4);
    tcase_add_loop_test(tests, records_survive_compression, 0, 11);
    tcase_add_loop_test(tests, each_point_format_is_read, 0, LENGTH(lengths));
    tcase_add_loop_test(tests, records_are_copied_and_the_header_is_corrected, 0, LENGTH(lengths));
    tcase_add_loop_test(tests, new_columns_follow_copied_and_rebuilt_records, 0, 2);
    tcase_add_loop_test(tests, older_versions_are_kept, 0, 4);
    tcase_add_test(tests, other_tables_lose_no_values);
    tcase_add_test(tests, other_writers_do_not_see_the_records);
    tcase_add_test(tests, cut_boastful_and_compressed_files_are_refused);
}
