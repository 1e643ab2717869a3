/* Reading a caller's points. */
#ifndef BG_CORE_POINTS_H
#define BG_CORE_POINTS_H

#include "kernels/core/no_data.h"
#include "library/core/pager.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

/* Checks `points`, and copies it with the default strides filled in. */
bg_status bg_points_check(const bg_points *points, bg_points *checked, bg_error *error);

/* The same for a mesh. Its triangles are not looked at. */
bg_status bg_mesh_check(const bg_mesh *mesh, bg_mesh *checked, bg_error *error);

static inline double bg_load_value(const void *address, bg_type type) {
    if (type == BG_F32) {
        float narrow;
        memcpy(&narrow, address, sizeof narrow);
        return narrow;
    }
    double wide;
    memcpy(&wide, address, sizeof wide);
    return wide;
}

static inline const void *bg_value_address(const bg_values *values, uint64_t row, uint32_t axis) {
    return (const char *)values->data + (ptrdiff_t)row * values->stride +
           (ptrdiff_t)axis * values->axis_stride;
}

static inline double bg_value_at(const bg_values *values, uint64_t row, uint32_t axis) {
    return bg_load_value(bg_value_address(values, row, axis), values->type);
}

/* Checked points that are packed doubles. */
static inline bg_points bg_packed_points(const void *doubles, uint64_t count, uint32_t dimensions) {
    return (bg_points){
        doubles,       BG_F64, count, dimensions, (ptrdiff_t)(dimensions * sizeof(double)),
        sizeof(double)};
}

static inline size_t bg_value_size(const bg_points *points) {
    return points->type == BG_F32 ? sizeof(float) : sizeof(double);
}

/* The bytes from the first value of checked points to the end of the last, if no stride is
 * negative. */
static inline size_t bg_points_span(const bg_points *points) {
    if (!points->count)
        return 0;
    return (points->count - 1) * (size_t)points->stride +
           (points->dimensions - 1) * (size_t)points->axis_stride + bg_value_size(points);
}

/* Whether the values of checked points follow each other without a gap. */
static inline bool bg_points_are_packed(const bg_points *points) {
    ptrdiff_t size = (ptrdiff_t)bg_value_size(points);
    return points->axis_stride == size && points->stride == size * (ptrdiff_t)points->dimensions;
}

/* Whether a coordinate is finite, and none of the values that programs write for no data. */
static inline bool bg_is_usable(double coordinate) {
    double size = fabs(coordinate);
    return size < FILL_VALUE_LOW || (size > FILL_VALUE_HIGH && size < FLOAT_END_LOW) ||
           (size > FLOAT_END_HIGH && size < DOUBLE_END_LOW);
}

/* Reads one row of checked points, and tells whether it is usable. */
static inline __attribute__((always_inline)) bool bg_point_read(const bg_points *points,
                                                                uint64_t row, double *point) {
    const char *first = (const char *)points->data + (ptrdiff_t)row * points->stride;
    double size = 0;
    for (uint32_t axis = 0; axis < points->dimensions; axis++) {
        point[axis] = bg_load_value(first + (ptrdiff_t)axis * points->axis_stride, points->type);
        size += fabs(point[axis]);
    }
    if (__builtin_expect(size < FILL_VALUE_LOW, true))
        return true;
    bool is_usable = true;
    for (uint32_t axis = 0; axis < points->dimensions; axis++)
        is_usable &= bg_is_usable(point[axis]);
    return is_usable;
}

/* Calls `function(view, ...)`, an inline function, with a copy of checked points whose type and
 * dimensions are constants in the usual cases. */
#define BG_WITH_CONSTANT_POINTS(points, function, ...)               \
    do {                                                             \
        bg_points view = *(points);                                  \
        if (view.dimensions == 3 && view.type == BG_F32)             \
            function(bg_points_as(view, 3, BG_F32), __VA_ARGS__);    \
        else if (view.dimensions == 3)                               \
            function(bg_points_as(view, 3, BG_F64), __VA_ARGS__);    \
        else if (view.dimensions == 2)                               \
            function(bg_points_as(view, 2, view.type), __VA_ARGS__); \
        else                                                         \
            function(view, __VA_ARGS__);                             \
    } while (0)

static inline bg_points bg_points_as(bg_points points, uint32_t dimensions, bg_type type) {
    points.dimensions = dimensions;
    points.type = type;
    return points;
}

/* The number and the bounds of the usable rows. */
typedef struct bg_survey {
    uint64_t usable;
    double low[BG_MAX_DIMENSIONS], high[BG_MAX_DIMENSIONS];
} bg_survey;

bg_survey bg_empty_survey(void);
bg_survey bg_points_survey_paged(const bg_points *points, uint32_t threads, bg_pager *pager);

static inline bg_survey bg_points_survey(const bg_points *points, uint32_t threads) {
    return bg_points_survey_paged(points, threads, NULL);
}

/* Adds the rows of `part` to `total`. */
void bg_survey_merge(bg_survey *total, const bg_survey *part);

#endif
