/* All usable points, divided into regions of about equal count. */
#ifndef BG_SAMPLE_REGIONS_H
#define BG_SAMPLE_REGIONS_H

#include "library/spatial/tree.h"

typedef struct bg_regions {
    uint32_t count;
    uint32_t *of_row; /* each own row's region; 0 for a row that is not usable */
    bg_buffer *centres;
    bg_tree tree;
} bg_regions;

/* About `wanted` regions, but none above BG_MAX_STRATUM_POINTS. Free them with a scope. If the
 * device has no room for them with `bytes_each` and `more_bytes` besides, the job stays on the host
 * until the caller moves it. */
bg_regions bg_regions_build(bg_job *job, const bg_framed *source, uint64_t wanted,
                            uint64_t bytes_each, uint64_t more_bytes);

/* For each query, its `count` nearest sites, nearest first. That is at most NEAREST_SITES. */
const uint32_t *bg_list_nearest(bg_job *job, const bg_tree *tree, bg_cloud queries, uint32_t count);

#endif
