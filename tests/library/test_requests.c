/* Labels, amounts, and choosing from a source. */
#include "support/contexts.h"

enum { ROWS = 300000, TINY_MEMORY = 10 << 20 };

START_TEST(labels_are_numbered_in_rising_order) {
    static const struct {
        const char *cells[6];
        uint32_t columns;
        int32_t groups[6];
    } CASES[] = {
        {{"10", "2", "2.0", "-3e1", "NA", NULL}, 1, {2, 1, 1, 0, 3, 3}},
        {{"10", "2", "2.0", "a", "", "NaN"}, 1, {0, 1, 2, 3, 4, 4}},
        {{"9007199254740993", "9007199254740992", "0", "-0", ".5", "5e-1"}, 1, {3, 2, 0, 0, 1, 1}},
        {{"b", "10", "b", "9", "a", ""}, 2, {2, 1, 0}}};
    int32_t groups[6] = {0};
    uint32_t count = 0;
    ASSERT_SUCCEEDS(bg_number_labels(CASES[_i].cells, 6 / CASES[_i].columns, CASES[_i].columns,
                                     groups, &count, &error));
    ck_assert_mem_eq(groups, CASES[_i].groups, sizeof groups);
}
END_TEST

START_TEST(a_percentage_rounds_as_its_decimal_does) {
    for (uint64_t percent = 1; percent <= 100; percent++)
        for (uint64_t rows = 50; rows <= 2000; rows += 25)
            ck_assert_uint_eq(bg_amount_count((bg_amount){0, (double)percent / 100}, rows),
                              (percent * rows + 50) / 100);
}
END_TEST

static int read_block(void *user, const bg_block *block) {
    memcpy(block->points, point_of(user, block->first), block->count * sizeof(double[3]));
    for (uint64_t row = 0; row < block->count; row++)
        block->labels[row] = (block->first + row) % 5 == 0;
    return 0;
}

START_TEST(a_streamed_source_gives_what_the_method_does) {
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, ROWS, 3, 1);
    const bg_amount amounts[] = {{.fraction = 0.01}, {.count = 2000}};
    bg_groups groups = {sizeof groups, .group_count = 2, .amounts = amounts};
    bg_sample_options sampling = {sizeof sampling, 4400, .keep = (const uint64_t[]){ROWS - 1, 5},
                                  .keep_count = 2};
    bg_request request = {sizeof request, &sampling, .groups = &groups, .with_weights = 1};
    bg_source_options options = {sizeof options,
                                 {NULL, BG_F64, ROWS, 3, 0, 0},
                                 read_block,
                                 &cloud,
                                 .has_labels = 1,
                                 .request = &request,
                                 .memory = TINY_MEMORY,
                                 .temp_folder = "."};
    bg_source *source = NULL;
    bg_picks *picks = NULL;
    uint64_t rows[4400], count = 0;
    double weights[4400];
    ASSERT_SUCCEEDS(bg_source_open(context_for(IN_C), &options, &source, &error));
    ck_assert(source->is_streamed);
    groups.labels = source->labels;
    ASSERT_SUCCEEDS(bg_choose(context_for(IN_C), source, &request, &picks, &error));
    ASSERT_SUCCEEDS(bg_sample_groups(context_for(IN_C), &cloud, &groups, &sampling, rows, weights,
                                     &count, &error));
    ck_assert_uint_eq(picks->count, 4400);
    assert_same_rows(picks->rows, rows, count);
    ck_assert_mem_eq(picks->weights, weights, sizeof weights);
    bg_picks_free(picks);
    bg_source_close(source);
}
END_TEST

static int must_not_read(void *user, const bg_block *block) {
    (void)user, (void)block;
    ck_abort_msg("a row was read");
}

START_TEST(a_request_without_meaning_or_room_fails_before_reading) {
    bg_farthest_options farthest = {sizeof farthest, 5, .periodic_box = &(bg_box){1, 1, {0}, {1}}};
    bg_request request = {sizeof request, .farthest = &farthest};
    bg_source_options options = {sizeof options,      {NULL, BG_F64, ROWS, 2, 0, 0},
                                 must_not_read,       .sphere = 1,
                                 .request = &request, .memory = TINY_MEMORY};
    bg_source *source = NULL;
    ASSERT_FAILS(bg_source_open(context_for(IN_C), &options, &source, &error), BG_ERROR_ARGUMENT,
                 "sphere does not go with a periodic box");
    options.sphere = 0;
    ASSERT_FAILS(bg_source_open(context_for(IN_C), &options, &source, &error), BG_ERROR_MEMORY,
                 "farthest cannot stream");
    request.farthest = NULL;
    ASSERT_FAILS(bg_source_open(context_for(IN_C), &options, &source, &error), BG_ERROR_ARGUMENT,
                 "exactly one method");
    ck_assert_ptr_null(source);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, labels_are_numbered_in_rising_order, 0, 4);
    tcase_add_test(tests, a_percentage_rounds_as_its_decimal_does);
    tcase_add_test(tests, a_streamed_source_gives_what_the_method_does);
    tcase_add_test(tests, a_request_without_meaning_or_room_fails_before_reading);
}
