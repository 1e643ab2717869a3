/* Void-and-cluster within strata: one sample for each stratum of a partition. */
#ifndef BG_SAMPLE_STRATA_H
#define BG_SAMPLE_STRATA_H

#include "spatial/cloud.h"

/* Returns the samples' records, in the order of their strata. They keep clear of the points of
 * `kept`, which may be NULL and is used up. */
bg_buffer *bg_place_samples(bg_job *job, const bg_cloud *cloud, bg_buffer *starts, uint32_t count,
                            bg_cloud *kept, uint64_t seed);

/* Whether the device has room to choose `count` of so many points, in the job's layout. */
bool bg_strata_fit_whole(const bg_job *job, uint64_t points, uint32_t count);

/* Chooses `count` rows, in the order of their strata. `chances` is NULL for equal ones; otherwise
 * those between 0 and 1 sum to `count`, and the other rows are left out. */
void bg_sample_strata(bg_job *job, const bg_source *source, const double *chances,
                      const uint64_t *kept, uint32_t kept_count, uint32_t count, uint64_t *rows);

#endif
