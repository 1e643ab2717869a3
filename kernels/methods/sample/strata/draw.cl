/* Keeping one colour of each stratum, so that only the samples leave a GPU. */
#include "kernels/methods/sample/strata/strata.h"

typedef struct draw_job {
    u32 lanes, colour;
} draw_job;

#if GPU_SHAPE
/* An item is a word of a stratum's record. */
INLINE void keep_colour(u32 item, record_layout layout, draw_job job, GLOBAL const u32 *slots,
                        GLOBAL u32 *kept) {
    kept[item] = slots[(size_t)item * job.lanes + job.colour];
}
#endif
GPU_KERNEL(keep_colour, draw_job, 2)
