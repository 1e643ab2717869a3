#include "library/core/periodic.h"

bg_status bg_periodic_check(const bg_box *box, uint32_t dimensions, bg_error *error) {
    if (!box)
        return BG_OK;
    if (box->dimensions != dimensions)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the points have %u axes, and the periodic box %u",
                       dimensions, box->dimensions);
    if (dimensions > BG_MAX_PERIODIC_DIMENSIONS)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "a periodic box has at most %d axes",
                       BG_MAX_PERIODIC_DIMENSIONS);
    for (uint32_t axis = 0; axis < dimensions; axis++)
        if (!(box->high[axis] > box->low[axis]) || !isnormal(box->high[axis] - box->low[axis]))
            return BG_FAIL(error, BG_ERROR_ARGUMENT,
                           "axis %u of the box goes from %g to %g; it must rise, and be finite",
                           axis, box->low[axis], box->high[axis]);
    return BG_OK;
}
