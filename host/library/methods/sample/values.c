#include "library/methods/sample/values.h"

#include "library/core/sort.h"
#include "library/jobs/team.h"

#include <float.h>
#include <inttypes.h>
#include <stdatomic.h>

enum { COST_PER_ROW = 10 };

bg_status bg_values_check(const bg_points *points, const bg_values *values,
                          bg_points *checked_points, bg_values *checked_values, bg_error *error) {
    if (bg_points_check(points, checked_points, error) != BG_OK)
        return BG_ERROR_ARGUMENT;
    if (bg_points_check(values, checked_values, NULL) != BG_OK || values->count != points->count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "the values must be 1 to %d columns of floats, with a row for each of the "
                       "%" PRIu64 " points",
                       BG_MAX_DIMENSIONS, points->count);
    return BG_OK;
}

/* Keys that sort as the values do: the complement of the least, and the greatest. */
typedef struct column_task {
    bg_column column;
    atomic_uint_fast64_t bounds[2];
    u32 *words;
    const uint64_t *rows;
    uint64_t first_row; /* of the words, if no rows are listed */
} column_task;

static void bound_rows(void *shared, uint64_t first, uint64_t end) {
    column_task *task = shared;
    const bg_column column = task->column;
    double low = INFINITY, high = -INFINITY;
    for (uint64_t row = first; row < end; row++) {
        double value = bg_column_half(&column, row);
        low = value < low ? value : low;
        high = value > high ? value : high;
        bg_pager_pass(column.source->pager, row);
    }
    const uint64_t keys[] = {~bg_double_key(low), bg_double_key(high)};
    for (int side = 0; side < 2; side++)
        for (uint_fast64_t seen = task->bounds[side]; seen < keys[side];)
            atomic_compare_exchange_weak(task->bounds + side, &seen, keys[side]);
}

static void load_rows(void *shared, uint64_t first, uint64_t end) {
    const column_task *task = shared;
    const bg_column column = task->column;
    u32 *restrict words = task->words;
    for (uint64_t index = first; index < end; index++) {
        words[index] = bg_column_word(&column, task->first_row + index);
        bg_pager_pass(column.source->pager, index);
    }
}

static void load_listed(void *shared, uint64_t first, uint64_t end) {
    const column_task *task = shared;
    for (uint64_t index = first; index < end; index++) {
        uint64_t row = task->rows[index];
        const bg_column *column = &task->column;
        bg_values one = {&(double){0}, column->values->type, 1, 1, 0, 0};
        task->words[index] = 0;
        if (!bg_framed_owns(column->source, &row))
            continue;
        bg_pager_read(column->source->pager, bg_value_address(column->values, row, column->number),
                      bg_value_size(&one), (void *)one.data);
        double value = bg_value_at(&one, 0, 0);
        task->words[index] = bg_column_scale(column, isfinite(value) ? 0.5 * value : NAN);
    }
}

bg_column bg_column_fit(bg_job *job, const bg_framed *source, const bg_values *values,
                        uint32_t number) {
    bg_column column = {source, values, number, 0, 0};
    column_task task = {
        column, {~bg_double_key(INFINITY), bg_double_key(-INFINITY)}, NULL, NULL, 0};
    bg_job_share(job, values->count, COST_PER_ROW, bound_rows, &task);
    uint64_t keys[] = {task.bounds[0], task.bounds[1]};
    if (!bg_team_reduce(job, keys, 2, BG_REDUCE_MAX))
        return column;
    double low = bg_double_of_key(~keys[0]), high = bg_double_of_key(keys[1]);
    if (low > high)
        bg_job_fail(job, BG_ERROR_DATA,
                    "column %u (from zero) of the values is missing in every usable row", number);
    column.low = low;
    column.scale = high > low ? fmin((1 << VALUE_BITS) / (high - low), DBL_MAX) : 0;
    return column;
}

void bg_column_fill(bg_job *job, const bg_column *column, const bg_blocks *blocks) {
    uint64_t rows = column->values->count, most = bg_pager_working_bytes(job->pager) / 16;
    for (uint64_t first = 0, count = 0; first < rows && bg_job_ok(job); first += count) {
        count = MIN(rows - first, most);
        bg_buffer *words = bg_buffer_new(job, count, sizeof(u32));
        column_task task = {*column, .words = bg_buffer_map(job, words, true), .first_row = first};
        bg_job_share(job, count, COST_PER_ROW, load_rows, &task);
        bg_buffer_unmap(job, words);
        bg_blocks_fill_rows(job, blocks, 0, words, (u32)first, (u32)count, MISSING_VALUE);
        bg_buffer_free(job, words);
    }
}

bg_buffer *bg_column_load_rows(bg_job *job, const bg_column *column, const uint64_t *rows,
                               uint32_t count) {
    u32 *words = bg_scratch_new(job, count, sizeof *words);
    bg_job_share(job, count, 10 * COST_PER_ROW, load_listed,
                 &(column_task){*column, .words = words, .rows = rows});
    bg_team_add(job, words, count * sizeof *words);
    return bg_buffer_lend(job, words, count, sizeof *words, true);
}
