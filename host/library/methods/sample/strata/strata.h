/* The default sampler: strata whose candidates are coloured so that each colour is an even sample.
 * See docs/methods.md. */
#ifndef BG_SAMPLE_STRATA_STRATA_H
#define BG_SAMPLE_STRATA_STRATA_H

#include "library/buckets/buckets.h"

/* Chooses `count` rows, stratum by stratum, and returns their records to the first member, in the
 * job's layout. `chances` is NULL for equal ones; otherwise those between 0 and 1 sum to `count`,
 * and the other rows are left out. */
u32 *bg_draw_colour(bg_job *job, const bg_framed *source, const double *chances, uint32_t count,
                    bg_effort effort);

/* A run of everyone's records, stratum by stratum. The one at place p has colour p % colours. */
typedef struct bg_dealt {
    u32 *records;
    uint64_t first, count;
} bg_dealt;

/* Colours all records of the feed. */
bg_dealt bg_deal_colours(bg_job *job, const bg_feed *feed, uint32_t colours, bg_effort effort,
                         uint64_t seed);

/* Writes the colours in a random order. */
void bg_shuffle_colours(uint64_t seed, uint32_t colours, uint32_t *order);

#endif
