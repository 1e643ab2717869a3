/* The k-d partition of a cloud into strata of equal count. */
#ifndef BG_SPATIAL_PARTITION_H
#define BG_SPATIAL_PARTITION_H

#include "library/spatial/cloud.h"

/* Reorders the cloud's records, stratum by stratum, and may replace their buffer. Returns the
 * strata + 1 record numbers at which they start. No stratum is empty, so `strata` is at most the
 * number of records. The order of the records inside a stratum is not defined. */
bg_buffer *bg_partition(bg_job *job, bg_cloud *cloud, uint32_t strata, uint64_t seed);

/* What that takes on a device, besides the records. */
uint64_t bg_partition_bytes(const bg_job *job, uint64_t records);

#endif
