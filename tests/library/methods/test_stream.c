/* Rows that come from a callback, and do not fit in memory. */
#include "support/contexts.h"

#include <math.h>
#include <sys/stat.h>
#ifndef _WIN32
#include <signal.h>
#include <sys/resource.h>
#endif

enum { ROWS = 400000, TINY_MEMORY = 12 << 20 };

typedef struct held {
    bg_points cloud;
    const double *importance;
    uint64_t rows_read, fails_from;
} held;

static int read_rows(void *user, uint64_t first, uint64_t count, void *points, double *importance) {
    held *self = user;
    ck_assert_uint_eq(first, self->rows_read);
    memcpy(points, point_of(&self->cloud, first), count * self->cloud.dimensions * sizeof(double));
    if (importance)
        memcpy(importance, self->importance + first, count * sizeof *importance);
    self->rows_read += count;
    return self->fails_from && self->rows_read > self->fails_from;
}

static bg_stream stream_of(held *self, uint64_t memory) {
    return (bg_stream){sizeof(bg_stream),
                       self->cloud.count,
                       self->cloud.dimensions,
                       BG_F64,
                       read_rows,
                       self,
                       self->importance != NULL,
                       memory,
                       "."};
}

enum { CLUSTERED, SORTED, HALF_AT_ONE_PLACE, WITH_GAPS, KINDS };

static bg_points make_kind(int kind) {
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, ROWS, 3, 5);
    for (uint64_t row = 0; row < ROWS; row++) {
        double *point = point_of(&cloud, row);
        if (kind == SORTED)
            point[0] = (double)row / ROWS;
        if (kind == HALF_AT_ONE_PLACE && row % 2)
            point[0] = point[1] = point[2] = 0.25;
        if (kind == WITH_GAPS && (row % 7 == 0 || row < 9000))
            point[1] = NAN;
    }
    return cloud;
}

/* Some rows are certain, and some are never chosen. */
static const double *make_importance(const bg_points *cloud) {
    double *importance = keep(ROWS, sizeof *importance);
    for (uint64_t row = 0; row < ROWS; row++)
        importance[row] = row % 40001 == 1 ? 1e6 : fabs(point_of(cloud, row)[2]) * (row % 5 > 0);
    return importance;
}

static void assert_same_as_in_memory(back_end which, held self, uint64_t count, uint64_t memory) {
    bg_sample_options options = {.size = sizeof options, .count = count, .seed = 3};
    uint64_t *rows = keep(count, sizeof *rows);
    double *weights = keep(2 * count, sizeof *weights);
    bg_stream stream = stream_of(&self, memory);
    ASSERT_SUCCEEDS(bg_sample_stream(context_for(which), &stream, &options, rows, weights, &error));
    ck_assert_uint_eq(self.rows_read, ROWS);
    options.importance = self.importance;
    assert_same_rows(rows, sample_with(IN_C, &self.cloud, &options, weights + count), count);
    ck_assert_mem_eq(weights, weights + count, count * sizeof *weights);
}

START_TEST(streamed_rows_and_weights_are_those_from_memory) {
    held self = {make_kind(_i % KINDS)};
    self.importance = _i >= KINDS ? make_importance(&self.cloud) : NULL;
    assert_same_as_in_memory(IN_C, self, 5000, TINY_MEMORY);
    assert_same_as_in_memory(IN_C, self, 20, TINY_MEMORY + (4 << 20));
    assert_same_as_in_memory(IN_C, self, 300, 0);
}
END_TEST

START_TEST(a_device_streams_too) {
    assert_same_as_in_memory(_i, (held){make_kind(SORTED)}, 5000, TINY_MEMORY);
}
END_TEST

/* Under Wine, /proc/self/fd would list those of the server, which other tests share. */
static int count_open_files(void) {
    enum { PROBED_FILES = 256 };
    struct stat facts;
    int count = 0;
    for (int file = 0; file < PROBED_FILES; file++)
        count += fstat(file, &facts) == 0;
    return count;
}

START_TEST(failures_are_named_and_leave_no_file) {
    static uint64_t rows[ROWS];
    held self = {make_kind(CLUSTERED)};
    bg_stream stream = stream_of(&self, TINY_MEMORY);
    bg_sample_options options = {.size = sizeof options, .count = ROWS / 2};
    bg_context *context = context_for(IN_C);
    int before = count_open_files();
    ASSERT_FAILS(bg_sample_stream(context, &stream, &options, rows, NULL, &error), BG_ERROR_MEMORY,
                 "samples need about");
    options.count = 5000;
    stream.count = UINT64_C(1) << 43;
    stream.memory = 1 << 30;
    ASSERT_FAILS(bg_sample_stream(context, &stream, &options, rows, NULL, &error), BG_ERROR_DATA,
                 "temporary files need about");
    ck_assert_uint_eq(self.rows_read, 0);

    stream = stream_of(&self, TINY_MEMORY);
    self.fails_from = ROWS / 2;
    ASSERT_FAILS(bg_sample_stream(context, &stream, &options, rows, NULL, &error), BG_ERROR_DATA,
                 "could not be read");
#ifndef _WIN32
    self.fails_from = self.rows_read = 0;
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1 << 20, 1 << 20});
    ASSERT_FAILS(bg_sample_stream(context, &stream, &options, rows, NULL, &error), BG_ERROR_DATA,
                 "cannot write a temporary file");
#endif
    ck_assert_int_eq(count_open_files(), before);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, streamed_rows_and_weights_are_those_from_memory, 0, 2 * KINDS);
    tcase_add_loop_test(tests, a_device_streams_too, CPU_SHAPE, GROUPS_OF_ONE);
    tcase_add_test(tests, failures_are_named_and_leave_no_file);
}
