#include "library/core/points.h"

#include "library/core/parallel.h"
#include "library/core/processor.h"

enum { SURVEY_BLOCK = 1 << 17, RUN_ROWS = 32, RUN_VALUES = RUN_ROWS * BG_MAX_DIMENSIONS };

bg_status bg_points_check(const bg_points *points, bg_points *checked, bg_error *error) {
    if (!points || (!points->data && points->count))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the points are NULL");
    if (points->type != BG_F32 && points->type != BG_F64)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "set the points' type to BG_F32 or BG_F64");
    if (points->dimensions < 1 || points->dimensions > BG_MAX_DIMENSIONS)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "points have 1 to %d dimensions, not %u",
                       BG_MAX_DIMENSIONS, points->dimensions);
    *checked = *points;
    ptrdiff_t size = (ptrdiff_t)bg_value_size(points);
    if (!checked->axis_stride)
        checked->axis_stride = size;
    if (!checked->stride)
        checked->stride = size * (ptrdiff_t)points->dimensions;
    return BG_OK;
}

bg_status bg_mesh_check(const bg_mesh *mesh, bg_mesh *checked, bg_error *error) {
    if (!mesh || (!mesh->triangles && mesh->triangle_count))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the mesh or its triangles is NULL");
    *checked = *mesh;
    TRY(bg_points_check(&mesh->vertices, &checked->vertices, error));
    if (mesh->vertices.dimensions != 2 && mesh->vertices.dimensions != 3)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "a mesh has 2 or 3 dimensions");
    return BG_OK;
}

typedef struct survey_task {
    const bg_points *points;
    bg_pager *pager;
    bg_lock lock;
    bg_survey total;
} survey_task;

bg_survey bg_empty_survey(void) {
    bg_survey survey = {0};
    for (uint32_t axis = 0; axis < BG_MAX_DIMENSIONS; axis++) {
        survey.low[axis] = INFINITY;
        survey.high[axis] = -INFINITY;
    }
    return survey;
}

static inline void widen(bg_survey *survey, uint32_t dimensions, const double *low,
                         const double *high) {
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        survey->low[axis] = survey->low[axis] < low[axis] ? survey->low[axis] : low[axis];
        survey->high[axis] = survey->high[axis] > high[axis] ? survey->high[axis] : high[axis];
    }
}

static inline __attribute__((always_inline)) void survey_rows(bg_points points, uint64_t first,
                                                              uint64_t end, bg_survey *result) {
    bg_survey survey = bg_empty_survey();
    for (uint64_t row = first; row < end; row++) {
        double point[BG_MAX_DIMENSIONS];
        if (bg_point_read(&points, row, point)) {
            survey.usable++;
            widen(&survey, points.dimensions, point, point);
        }
    }
    *result = survey;
}

/* The same for packed rows, in vectors: a run of rows has a bound for each of its values. Returns
 * false if a value may not be usable. */
#define DEFINE_SURVEY_RUNS(name, type)                                                           \
    BG_WIDE_PROCESSOR static bool name(const char *data, uint32_t dimensions, uint64_t runs,     \
                                       bg_survey *survey) {                                      \
        size_t length = (size_t)RUN_ROWS * dimensions;                                           \
        type low[RUN_VALUES], high[RUN_VALUES], poison[RUN_VALUES] = {0};                        \
        memcpy(low, data, length * sizeof(type));                                                \
        memcpy(high, data, length * sizeof(type));                                               \
        for (; runs; runs--, data += length * sizeof(type)) {                                    \
            for (size_t index = 0; index < length; index++) {                                    \
                type value;                                                                      \
                memcpy(&value, data + index * sizeof value, sizeof value);                       \
                low[index] = low[index] < value ? low[index] : value;                            \
                high[index] = high[index] > value ? high[index] : value;                         \
                poison[index] += value * 0;                                                      \
            }                                                                                    \
        }                                                                                        \
        for (size_t index = 0; index < length; index++) {                                        \
            if (poison[index] != 0 || fmax(-(double)low[index], high[index]) >= FILL_VALUE_LOW)  \
                return false;                                                                    \
            survey->low[index % dimensions] = fmin(survey->low[index % dimensions], low[index]); \
            survey->high[index % dimensions] =                                                   \
                fmax(survey->high[index % dimensions], high[index]);                             \
        }                                                                                        \
        return true;                                                                             \
    }
DEFINE_SURVEY_RUNS(survey_floats, float)
DEFINE_SURVEY_RUNS(survey_doubles, double)

/* Surveys as many rows from `first` on as it can in vectors, and returns where it stopped. */
static uint64_t survey_packed(const bg_points *points, uint64_t first, uint64_t end,
                              bg_survey *survey) {
    uint64_t runs = (end - first) / RUN_ROWS;
    const char *data = (const char *)points->data + (ptrdiff_t)first * points->stride;
    bg_survey found = *survey = bg_empty_survey();
    if (!runs || !bg_points_are_packed(points) || !BG_ON_WIDE_PROCESSOR ||
        !(points->type == BG_F32 ? survey_floats : survey_doubles)(data, points->dimensions, runs,
                                                                   &found))
        return first;
    found.usable = runs * RUN_ROWS;
    *survey = found;
    return first + found.usable;
}

void bg_survey_merge(bg_survey *total, const bg_survey *part) {
    total->usable += part->usable;
    widen(total, BG_MAX_DIMENSIONS, part->low, part->high);
}

static void survey_block(void *shared, uint64_t first, uint64_t end) {
    survey_task *task = shared;
    bg_survey packed, part;
    first = survey_packed(task->points, first, end, &packed);
    BG_WITH_CONSTANT_POINTS(task->points, survey_rows, first, end, &part);
    bg_survey_merge(&part, &packed);
    bg_pager_shed(task->pager);
    bg_lock_acquire(&task->lock);
    bg_survey_merge(&task->total, &part);
    bg_lock_release(&task->lock);
}

bg_survey bg_points_survey_paged(const bg_points *points, uint32_t threads, bg_pager *pager) {
    survey_task task = {points, pager, BG_NEW_LOCK, bg_empty_survey()};
    bg_parallel_for(threads, points->count, SURVEY_BLOCK, survey_block, &task);
    return task.total;
}
