/* The search tree of kernels/site_tree.h. */
#ifndef BG_SPATIAL_TREE_H
#define BG_SPATIAL_TREE_H

#include "device/buffer.h"
#include "site_tree.h"

enum { BG_COST_PER_SEARCH = 8000 };

typedef struct bg_tree {
    site_tree shape;
    bg_buffer *boxes, *leaves;
} bg_tree;

site_tree bg_tree_shape(uint32_t count);

/* `sites` holds one record for each stratum of a partition, in the strata's order. */
bg_tree bg_tree_build(bg_job *job, bg_buffer *sites, uint32_t count);

/* Fills in the boxes of a heap above those of level `depth`. */
void bg_tree_merge_boxes(bg_job *job, bg_buffer *boxes, uint32_t depth);

#endif
