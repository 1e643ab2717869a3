/* A stable sort on a device, in the GPU shape. The job's program must hold radix_sort.cl. */
#ifndef BG_SPATIAL_RADIX_SORT_H
#define BG_SPATIAL_RADIX_SORT_H

#include "library/jobs/buffer.h"

/* Items of at most a record's words, each with a key of one. Sorting may replace both buffers, and
 * takes as much memory again meanwhile. */
typedef struct bg_sorting {
    bg_buffer *keys, *items;
    uint32_t count, words;
} bg_sorting;

/* By the lowest `bits` of the keys. */
void bg_radix_sort(bg_job *job, bg_sorting *self, uint32_t bits);

/* For items that are 64-bit integers, whose keys are their lower halves. */
void bg_radix_sort_wide(bg_job *job, bg_sorting *self);

#endif
