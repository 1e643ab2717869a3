/* For a GPU: the points of a mesh or cloud in steps. */
#include "kernels/spatial/raw_points.h"

typedef struct place_job {
    raw_points raw;
    binary64 low[8], steps;
} place_job;

#if GPU_SHAPE
/* As the host's place_rows. */
INLINE void place_row(u32 row, record_layout layout, place_job job, GLOBAL const u32 *words,
                      GLOBAL i64 *places) {
    binary64 point[MAX_AXES];
    bool is_usable = read_raw_row(layout, job.raw, words, row, point);
    EACH_AXIS (axis)
        places[(size_t)row * layout.dimensions + axis] =
            is_usable
                ? (i64)to_whole(multiply_64(subtract_64(point[axis], job.low[axis]), job.steps))
                : -1;
}
#endif
GPU_KERNEL(place_row, place_job, 2)
