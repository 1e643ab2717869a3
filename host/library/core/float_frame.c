#include "library/core/float_frame.h"

#include "kernels/core/random.h"
#include "library/core/sort.h"

#include <float.h>

enum { PROBE_ATTEMPTS = 64 * BG_FLOAT_FRAME_PROBES };

/* In the frame, the middle half of the data must be at least this wide. */
static const double LEAST_BULK = 0x1p-20;

bool bg_are_floats(const bg_points *points) {
    for (uint64_t row = 0; points->type == BG_F64 && row < points->count; row++) {
        double point[BG_MAX_DIMENSIONS];
        if (!bg_point_read(points, row, point))
            continue;
        for (uint32_t axis = 0; axis < points->dimensions; axis++)
            if (fabs(point[axis]) > FLT_MAX || (float)point[axis] != point[axis])
                return false;
    }
    return true;
}

uint64_t bg_float_frame_probe(uint64_t rows, uint64_t attempt) {
    return attempt < PROBE_ATTEMPTS ? random64(0, attempt) % rows : rows;
}

/* Writes the halved medians, and returns the widest halved interquartile range. */
static double find_middle(const bg_points *probes, const bg_survey *survey, double *middle) {
    double values[BG_FLOAT_FRAME_PROBES], bulk = 0;
    size_t count = probes->count;
    for (uint32_t axis = 0; axis < probes->dimensions; axis++) {
        middle[axis] = 0.5 * survey->low[axis];
        if (!count)
            continue;
        for (size_t row = 0; row < count; row++)
            values[row] = 0.5 * bg_value_at(probes, row, axis);
        bg_sort_doubles(values, count);
        middle[axis] = values[count / 2];
        bulk = fmax(bulk, values[count * 3 / 4] - values[count / 4]);
    }
    return bulk;
}

bg_status bg_float_frame_fit(bg_float_frame *frame, bool are_floats, const bg_points *probes,
                             const bg_survey *survey, bg_error *error) {
    *frame = (bg_float_frame){.parts = are_floats ? 1 : 2};
    double bulk = find_middle(probes, survey, frame->origin), reach = 0x1p-940;
    for (uint32_t axis = 0; axis < probes->dimensions; axis++) {
        frame->origin[axis] = frame->parts == 1 ? 0 : frame->origin[axis];
        reach = fmax(reach, fabs(0.5 * survey->low[axis] - frame->origin[axis]));
        reach = fmax(reach, fabs(0.5 * survey->high[axis] - frame->origin[axis]));
    }
    frame->scale = ldexp(1, 59 - ilogb(reach));
    if (bulk > 0 && bulk * frame->scale < LEAST_BULK)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "most points lie within about %g, but one is %g away; remove stray or "
                       "no-data points",
                       2 * bulk, 2 * reach);
    return BG_OK;
}

/* A period is a multiple of 2^-62, as the parts are. From 2^63 on, no way round is the shorter. */
void bg_float_frame_wrap(bg_float_frame *frame, const bg_box *box) {
    frame->wraps = box != NULL;
    for (uint32_t axis = 0; box && axis < box->dimensions; axis++) {
        double side = fmin(0.5 * (box->high[axis] - box->low[axis]) * frame->scale, 0x1p63);
        frame->periods[axis] = (float)(ceil(side * 0x1p62) * 0x1p-62);
    }
}

int32_t bg_float_frame_key(const bg_float_frame *frame, double distance) {
    double length = 0.5 * distance * frame->scale;
    return (int32_t)float_bits((float)fmin(length * length, FLT_MAX));
}
