/* The search tree of kernels/spatial/site_tree.h. */
#ifndef BG_SPATIAL_TREE_H
#define BG_SPATIAL_TREE_H

#include "kernels/spatial/site_tree.h"
#include "library/spatial/cloud.h"

enum { BG_COST_PER_SEARCH = 8000 };

typedef struct bg_tree {
    site_tree shape;
    bg_buffer *boxes, *leaves;
} bg_tree;

/* Reorders the sites, whose places the searches then give. It may replace their buffer. */
bg_tree bg_tree_build(bg_job *job, bg_cloud *sites, uint64_t seed);

/* What that takes on a device, with the sites themselves. */
uint64_t bg_tree_bytes(const bg_job *job, uint64_t sites);

/* Fills in the boxes of a heap above those of level `depth`. */
void bg_tree_merge_boxes(bg_job *job, bg_buffer *boxes, uint32_t depth);

#endif
