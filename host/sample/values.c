#include "sample/values.h"

#include "value_scale.h"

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

/* Halved, so that no difference overflows; NaN if it does not count. */
static inline double half_value(const bg_source *source, const bg_values *values, uint32_t column,
                                uint64_t row) {
    const char *address = (const char *)values->data + (ptrdiff_t)row * values->stride +
                          (ptrdiff_t)column * values->axis_stride;
    double value = bg_load_value(address, values->type);
    return isfinite(value) && bg_source_is_usable(source, row) ? 0.5 * value : NAN;
}

bg_buffer *bg_values_load(bg_job *job, const bg_source *source, const bg_values *values,
                          uint32_t column) {
    bg_buffer *buffer = bg_buffer_new(job, values->count, sizeof(u32));
    u32 *words = bg_buffer_map(job, buffer, true);
    double low = INFINITY, high = -INFINITY;
    for (uint64_t row = 0; words && row < values->count; row++) {
        double value = half_value(source, values, column, row);
        low = value < low ? value : low;
        high = value > high ? value : high;
    }
    if (words && low > high)
        bg_job_fail(job, BG_ERROR_DATA,
                    "column %u (from zero) of the values is missing in every usable row", column);
    double scale = high > low ? fmin((1 << VALUE_BITS) / (high - low), DBL_MAX) : 0;
    for (uint64_t row = 0; words && row < values->count; row++) {
        double value = half_value(source, values, column, row);
        words[row] = isnan(value) ? MISSING_VALUE : (u32)((value - low) * scale + 0.5);
    }
    bg_buffer_unmap(job, buffer);
    return buffer;
}
