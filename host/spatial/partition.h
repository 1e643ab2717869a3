/* The k-d partition of a cloud into strata of equal mass. */
#ifndef BG_SPATIAL_PARTITION_H
#define BG_SPATIAL_PARTITION_H

#include "spatial/cloud.h"

/* Reorders the cloud's records, stratum by stratum, and may replace their buffer. Returns the
 * strata + 1 record numbers at which they start. No stratum is empty, so `strata` is at most the
 * number of records. The order of the records inside a stratum is not defined. */
bg_buffer *bg_partition(bg_job *job, bg_cloud *cloud, uint32_t strata, uint64_t seed);

/* The same for one subtree at a time. */

typedef struct bg_kd_tree {
    u64 stream;
    uint32_t strata;
    double per_stratum; /* the points of a stratum of the lightest ones */
} bg_kd_tree;

typedef struct bg_kd_node {
    uint32_t level, number;
} bg_kd_node;

bg_kd_tree bg_kd_tree_over(uint64_t count, double lightest, uint32_t strata, uint64_t seed);

/* `cloud` has the root's points, and `starts` its strata, with the first and last entries set. The
 * first function splits all levels, and the second only the nodes that are `depth` below the root.
 */
void bg_split_subtree(bg_job *job, const bg_kd_tree *tree, bg_kd_node root, bg_cloud *cloud,
                      bg_buffer *starts);
void bg_split_level(bg_job *job, const bg_kd_tree *tree, bg_kd_node root, uint32_t depth,
                    bg_cloud *cloud, bg_buffer *starts);

/* The device memory that bg_split_subtree takes besides its arguments. */
uint64_t bg_split_bytes(const bg_job *job, const bg_kd_tree *tree, bg_kd_node root, uint64_t count);

#endif
