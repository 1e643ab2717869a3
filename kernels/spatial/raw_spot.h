/* A row of a caller's points on a device, as a point of wide_tree.h. */
#ifndef BG_KERNELS_SPATIAL_RAW_SPOT_H
#define BG_KERNELS_SPATIAL_RAW_SPOT_H

#include "kernels/spatial/raw_points.h"
#include "kernels/spatial/wide_tree.h"

/* Returns whether the row is usable. If not, it is put at the origin. */
INLINE bool map_row(record_layout layout, u32 parts, raw_points raw, GLOBAL const u32 *words,
                    GLOBAL const float_frame *frame, u32 row, spot *place) {
    binary64 point[MAX_AXES];
    bool is_usable = read_raw_row(layout, raw, words, row, point);
    EACH_AXIS (axis) {
        place->parts[0][axis] = place->parts[1][axis] = 0.0F;
        if (is_usable)
            map_to_floats(frame, axis, parts, point[axis], place->parts[0] + axis,
                          place->parts[1] + axis);
    }
    return is_usable;
}

#endif
