/* The steps of void-and-cluster within strata, for all strata or for a run of them. */
#ifndef BG_SAMPLE_STEPS_H
#define BG_SAMPLE_STEPS_H

#include "spatial/partition.h"
#include "spatial/tree.h"

#include <strata.h>

typedef struct bg_strata {
    strata_job shape;
    bg_buffer *centres, *halves, *candidates, *offsets, *samples;
    bg_buffer *neighbours, *scales, *demands;
} bg_strata;

strata_job bg_strata_shape(const bg_kd_tree *tree, uint64_t seed);

/* The device memory of the strata, when they are only summarised or also swept. */
uint64_t bg_strata_bytes(const bg_job *job, strata_job shape, bool swept);

/* Whether the device has room for that and for the subtree's `count` records. */
bool bg_strata_fit(const bg_job *job, const bg_kd_tree *tree, bg_kd_node root, uint64_t count,
                   strata_job shape, bool swept);

/* For weighted clouds: measures each stratum's share, and turns the shares into draws. `before` is
 * the sum of the shares of earlier strata. */
void bg_strata_measure_shares(bg_job *job, const bg_cloud *cloud, bg_buffer *starts, uint32_t count,
                              u32 *shares);
void bg_strata_draw(strata_job shape, u32 before, u32 *shares);

/* Fills the first five buffers. */
void bg_strata_summarise(bg_job *job, const bg_strata *all, const bg_cloud *cloud,
                         bg_buffer *starts, bg_buffer *draws);

/* Makes and fills `neighbours` and `scales`. */
void bg_strata_link(bg_job *job, bg_strata *all);

/* Fills those as far as it can; see find_neighbours_in_part. */
void bg_strata_link_part(bg_job *job, const bg_strata *part, const bg_tree *tree, bg_buffer *places,
                         bg_buffer *wanted);

/* Makes and fills `demands`. */
void bg_strata_measure_demand(bg_job *job, bg_strata *all);

/* Lowers the demands near the points of `kept`, which is used up. */
void bg_strata_avoid(bg_job *job, const bg_strata *all, bg_cloud *kept, uint64_t seed);

/* `before_phase` may be NULL. */
void bg_strata_sweep(bg_job *job, const bg_strata *all, bg_buffer *records,
                     void (*before_phase)(bg_job *, const bg_strata *, void *), void *user);

#endif
