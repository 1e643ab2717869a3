/* The layout of kernels/spatial/block_tree.h. */
#ifndef BG_SPATIAL_BLOCKS_H
#define BG_SPATIAL_BLOCKS_H

#include "library/spatial/cloud.h"

#include "kernels/spatial/block_tree.h"

typedef struct bg_blocks {
    block_tree shape;
    bg_buffer *words, *boxes;
    uint64_t tag_stream;
    uint32_t first_row;
} bg_blocks;

/* Consumes the cloud. Cells get about `cell_points` points, and at least a block. */
bg_blocks bg_blocks_build(bg_job *job, const bg_framed *source, bg_cloud cloud, double cell_points,
                          uint32_t channels);

/* Gives each point its row's word of `by_row`, or `value` if that is NULL. */
void bg_blocks_fill(bg_job *job, const bg_blocks *blocks, uint32_t channel, bg_buffer *by_row,
                    uint32_t value, uint32_t spare);

/* The same for the points of `count` own rows from `first` on, which is where `by_row` starts. */
void bg_blocks_fill_rows(bg_job *job, const bg_blocks *blocks, uint32_t channel, bg_buffer *by_row,
                         uint32_t first, uint32_t count, uint32_t spare);

#endif
