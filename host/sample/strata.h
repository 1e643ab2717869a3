/* Void-and-cluster within strata: one sample for each stratum of a partition. */
#ifndef BG_SAMPLE_STRATA_H
#define BG_SAMPLE_STRATA_H

#include "spatial/cloud.h"

/* Returns the samples' records, in the order of their strata. */
bg_buffer *bg_place_samples(bg_job *job, const bg_cloud *cloud, bg_buffer *starts, uint32_t count,
                            uint64_t seed);

#endif
