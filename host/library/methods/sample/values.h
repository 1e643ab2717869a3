/* A caller's values, as the kernels take them. */
#ifndef BG_SAMPLE_VALUES_H
#define BG_SAMPLE_VALUES_H

#include "kernels/methods/sample/value_scale.h"
#include "library/spatial/blocks.h"

/* Checks points and their values, and copies both with the default strides filled in. */
bg_status bg_values_check(const bg_points *points, const bg_values *values,
                          bg_points *checked_points, bg_values *checked_values, bg_error *error);

/* One column, scaled to its range over everyone's usable rows; see
 * kernels/methods/sample/value_scale.h. */
typedef struct bg_column {
    const bg_framed *source;
    const bg_values *values;
    uint32_t number;
    double low, scale;
} bg_column;

bg_column bg_column_fit(bg_job *job, const bg_framed *source, const bg_values *values,
                        uint32_t number);

/* Halved, so that no difference overflows; NaN if it does not count. */
static inline double bg_column_half(const bg_column *column, uint64_t row) {
    double value = bg_value_at(column->values, row, column->number);
    return isfinite(value) && bg_framed_is_usable(column->source, row) ? 0.5 * value : NAN;
}

static inline u32 bg_column_scale(const bg_column *column, double half) {
    return isnan(half) ? MISSING_VALUE : (u32)((half - column->low) * column->scale + 0.5);
}

static inline u32 bg_column_word(const bg_column *column, uint64_t row) {
    return bg_column_scale(column, bg_column_half(column, row));
}

/* Puts its words in the blocks' first channel. */
void bg_column_fill(bg_job *job, const bg_column *column, const bg_blocks *blocks);

/* Its word for each of the listed rows, which are usable. A team does that together. */
bg_buffer *bg_column_load_rows(bg_job *job, const bg_column *column, const uint64_t *rows,
                               uint32_t count);

#endif
