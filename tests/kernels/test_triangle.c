/* The lower-triangular index is decoded exactly, in C and on devices. */
#include "support/contexts.h"

#include "library/jobs/launch.h"

#include "decode_pairs.cl"
#include "library/jobs/run.h"

#include <math.h>

extern const unsigned char bg_program_decode_pairs[];

/* The rows up to the first whose start needs 33 bits, and some from there up to the last. */
enum { NARROW_ROWS = 92684, WIDE_ROWS = 50000 };

typedef struct trial {
    uint64_t count, *indices;
    index_pair *expected, *decoded;
} trial;

static void add_row(trial *self, uint64_t row) {
    const uint64_t columns[] = {0, 1 % row, row / 2, row - 1};
    for (int index = 0; index < LENGTH(columns); index++) {
        self->indices[self->count] = row * (row - 1) / 2 + columns[index];
        self->expected[self->count++] = (index_pair){row, columns[index]};
    }
}

static void decode(bg_job *job, void *argument) {
    trial *self = argument;
    job->program = bg_program_decode_pairs;
    job->layout = (record_layout){1, 0};
    bg_buffer *indices = bg_buffer_from(job, self->indices, self->count, sizeof(u64));
    bg_buffer *pairs = bg_buffer_new(job, self->count, sizeof(index_pair));
    BG_LAUNCH(job, decode_pairs, self->count, 50, 0U, indices, pairs);
    bg_buffer_read(job, pairs, 0, self->count * sizeof(index_pair), self->decoded);
}

START_TEST(indices_around_triangular_numbers_decode_exactly) {
    size_t room = 4 * (NARROW_ROWS + WIDE_ROWS + 1), step = small_jobs() ? 5000 : 1;
    trial self = {0, keep(room, sizeof(u64)), keep(room, sizeof(index_pair)),
                  keep(room, sizeof(index_pair))};
    uint64_t state = 1;
    for (uint64_t row = 1; row <= NARROW_ROWS; row += step)
        add_row(&self, row);
    for (uint64_t index = 0; index < WIDE_ROWS; index += step)
        add_row(&self, (uint64_t)exp2(16 + 16 * next_uniform(&state)));
    add_row(&self, UINT32_MAX);
    ASSERT_SUCCEEDS(bg_job_run(context_for(_i), 1, decode, &self, &error));
    assert_same_rows((uint64_t *)self.decoded, (uint64_t *)self.expected, self.count);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, indices_around_triangular_numbers_decode_exactly, IN_C, IN_C + 1);
    add_device_test(tests, indices_around_triangular_numbers_decode_exactly);
}
