#include "sample/values.h"

#include "device/team.h"

#include <float.h>
#include <inttypes.h>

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

bg_column bg_column_fit(bg_job *job, const bg_source *source, const bg_values *values,
                        uint32_t number) {
    bg_column column = {source, values, number, 0, 0};
    double low = INFINITY, high = -INFINITY;
    double(*ranges)[2] = bg_scratch_new(job, bg_team_size(job), sizeof *ranges);
    for (uint64_t row = 0; ranges && row < values->count; row++) {
        double value = bg_column_half(&column, row);
        low = value < low ? value : low;
        high = value > high ? value : high;
    }
    if (!ranges || !bg_team_gather(job, (double[]){low, high}, NULL, sizeof *ranges, ranges, true))
        return column;
    for (uint32_t member = 0; member < bg_team_size(job); member++) {
        low = fmin(low, ranges[member][0]);
        high = fmax(high, ranges[member][1]);
    }
    if (low > high)
        bg_job_fail(job, BG_ERROR_DATA,
                    "column %u (from zero) of the values is missing in every usable row", number);
    column.low = low;
    column.scale = high > low ? fmin((1 << VALUE_BITS) / (high - low), DBL_MAX) : 0;
    return column;
}

bg_buffer *bg_column_load(bg_job *job, const bg_column *column) {
    const bg_column own = *column;
    bg_buffer *buffer = bg_buffer_new(job, own.values->count, sizeof(u32));
    u32 *words = bg_buffer_map(job, buffer, true);
    for (uint64_t row = 0; words && row < own.values->count; row++)
        words[row] = bg_column_word(&own, row);
    bg_buffer_unmap(job, buffer);
    return buffer;
}

bg_buffer *bg_column_load_rows(bg_job *job, const bg_column *column, const uint64_t *rows,
                               uint32_t count) {
    u32 *words = bg_scratch_new(job, count, sizeof *words);
    for (uint32_t index = 0; words && index < count; index++) {
        uint64_t row = rows[index];
        words[index] = bg_source_owns(column->source, &row) ? bg_column_word(column, row) : 0;
    }
    bg_team_add(job, words, count * sizeof *words);
    return bg_buffer_lend(job, words, count, sizeof *words, true);
}
