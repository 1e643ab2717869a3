#include "library/methods/analysis/box.h"

bg_status bg_analysis_check(const bg_points *points, const bg_box *box, bg_points *checked,
                            bg_error *error) {
    if (!box || box->dimensions < 1 || box->dimensions > BG_MAX_DIMENSIONS)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the box must have 1 to %d dimensions",
                       BG_MAX_DIMENSIONS);
    for (uint32_t axis = 0; axis < box->dimensions; axis++)
        if (!(box->high[axis] >= box->low[axis]) || !isfinite(box->high[axis] - box->low[axis]))
            return BG_FAIL(error, BG_ERROR_ARGUMENT,
                           "axis %u of the box goes from %g to %g; it must not fall, and be finite",
                           axis, box->low[axis], box->high[axis]);
    if (!checked)
        return BG_OK;
    TRY(bg_points_check(points, checked, error));
    if (points->dimensions != box->dimensions)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the points have %u dimensions, and the box %u",
                       points->dimensions, box->dimensions);
    return BG_OK;
}

bool bg_read_in_box(const bg_points *points, uint64_t row, const bg_box *box, double *point) {
    bool is_inside = bg_point_read(points, row, point);
    for (uint32_t axis = 0; axis < box->dimensions; axis++)
        is_inside &= point[axis] >= box->low[axis] && point[axis] <= box->high[axis];
    return is_inside;
}
