/* The bounds of records, found by a crew together. */
#ifndef BG_KERNELS_CORE_CREW_BOX_H
#define BG_KERNELS_CORE_CREW_BOX_H

#include "kernels/core/crew.h"
#include "kernels/core/record.h"

/* The complement of the low corner, and the high one: both are maxima, and start as zeros. */
typedef struct crew_box {
    u32 corners[2][MAX_AXES];
} crew_box;

#if GPU_SHAPE
INLINE void widen_crew_box(record_layout layout, SHARED crew_box *shared, const u32 *low,
                           const u32 *high) {
    EACH_AXIS (axis) {
        atomic_max(shared->corners[0] + axis, ~low[axis]);
        atomic_max(shared->corners[1] + axis, high[axis]);
    }
}

INLINE box read_crew_box(record_layout layout, SHARED const crew_box *shared) {
    box bounds;
    EACH_AXIS (axis) {
        bounds.low[axis] = ~shared->corners[0][axis];
        bounds.high[axis] = shared->corners[1][axis];
    }
    return bounds;
}
#endif

INLINE box bound_together(record_layout layout, SHARED crew_box *shared, GLOBAL const u32 *records,
                          u32 first, u32 end) {
    box bounds = bound_records(layout, records, first + CREW_PLACE, end, CREW_SIZE);
#if GPU_SHAPE
    EACH_IN_CREW (word, 0, 2 * layout.dimensions)
        shared->corners[word % 2][word / 2] = 0;
    CREW_WAIT();
    widen_crew_box(layout, shared, bounds.low, bounds.high);
    CREW_WAIT();
    bounds = read_crew_box(layout, shared);
#else
    (void)shared;
#endif
    return bounds;
}

#endif
