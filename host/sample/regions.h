/* All usable points, divided into regions of equal count. */
#ifndef BG_SAMPLE_REGIONS_H
#define BG_SAMPLE_REGIONS_H

#include "spatial/cloud.h"
#include "spatial/tree.h"

typedef struct bg_regions {
    uint32_t count;
    bg_cloud cloud;    /* none if the source is divided */
    bg_buffer *starts; /* the same */
    bg_buffer *centres;
    bg_buffer *of_row; /* each own row's region; 0 for a row that is not usable */
    bg_tree tree;
} bg_regions;

/* About `wanted` regions, but none above BG_MAX_STRATUM_POINTS. Free them with a scope.
 * If the source is divided they are on the host, where the job stays until the caller moves it. */
bg_regions bg_regions_build(bg_job *job, const bg_source *source, uint64_t wanted);

/* For each row, its nearest regions, nearest first: NEAREST_SITES of them, or all. */
const uint32_t *bg_regions_near(bg_job *job, const bg_source *source, const bg_regions *regions,
                                const uint64_t *rows, uint32_t count);

#endif
