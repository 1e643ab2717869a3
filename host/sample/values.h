/* A caller's values, as the kernels take them. */
#ifndef BG_SAMPLE_VALUES_H
#define BG_SAMPLE_VALUES_H

#include "spatial/cloud.h"

/* Checks points and their values, and copies both with the default strides filled in. */
bg_status bg_values_check(const bg_points *points, const bg_values *values,
                          bg_points *checked_points, bg_values *checked_values, bg_error *error);

/* One column, by row, scaled to its range over the usable rows; see kernels/value_scale.h. */
bg_buffer *bg_values_load(bg_job *job, const bg_source *source, const bg_values *values,
                          uint32_t column);

#endif
