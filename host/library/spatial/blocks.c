#include "library/spatial/blocks.h"

#include "library/jobs/launch.h"
#include "library/spatial/partition.h"
#include "library/spatial/tree.h"

#include "kernels/spatial/block_tree.cl"

enum { MAX_CELL_BLOCKS = 64 };

bg_blocks bg_blocks_build(bg_job *job, const bg_framed *source, bg_cloud cloud, double cell_points,
                          uint32_t channels) {
    u32 count = (MAX(cloud.count, 1) + BLOCK_POINTS - 1) / BLOCK_POINTS;
    u32 cell_blocks = (u32)fmin(fmax(cell_points / BLOCK_POINTS, 1), MAX_CELL_BLOCKS);
    u32 depth = bit_length(MAX(count / cell_blocks, 1)) - 1, dimensions = job->layout.dimensions;
    bg_buffer *starts = bg_partition(job, &cloud, count, source->seed);
    bg_blocks blocks = {
        .shape = {count, depth, channels, 0},
        .words =
            bg_buffer_new(job, count, (dimensions + 1 + channels) * BLOCK_POINTS * sizeof(u32)),
        .boxes = bg_buffer_new(job, ((u64)2 << depth) + count, 2 * dimensions * sizeof(u32)),
        .tag_stream = source->tag_stream,
        .first_row = (u32)source->first_row};
    BG_LAUNCH(job, fill_block, count, 10 * BLOCK_POINTS, blocks.shape, cloud.records, starts,
              blocks.words, blocks.boxes);
    BG_LAUNCH(job, bound_cell, 1U << depth, 20 * cell_blocks, blocks.shape, blocks.boxes);
    bg_tree_merge_boxes(job, blocks.boxes, depth);
    bg_buffer_free(job, starts);
    bg_buffer_free(job, cloud.records);
    return blocks;
}

static void fill(bg_job *job, const bg_blocks *blocks, channel_job work, bg_buffer *by_row) {
    work.tree = blocks->shape;
    work.tag_stream = blocks->tag_stream;
    work.from_rows = by_row != NULL;
    work.first_row += blocks->first_row;
    BG_LAUNCH(job, fill_channel, blocks->shape.blocks, 30 * BLOCK_POINTS, work,
              by_row ? by_row : blocks->boxes, blocks->words);
}

void bg_blocks_fill(bg_job *job, const bg_blocks *blocks, uint32_t channel, bg_buffer *by_row,
                    uint32_t value, uint32_t spare) {
    fill(job, blocks,
         (channel_job){.channel = channel, .value = value, .spare = spare, .rows = UINT32_MAX},
         by_row);
}

void bg_blocks_fill_rows(bg_job *job, const bg_blocks *blocks, uint32_t channel, bg_buffer *by_row,
                         uint32_t first, uint32_t count, uint32_t spare) {
    fill(job, blocks,
         (channel_job){.channel = channel, .spare = spare, .first_row = first, .rows = count},
         by_row);
}
