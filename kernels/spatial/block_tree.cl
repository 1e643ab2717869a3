/* Building the layout of block_tree.h from a partition. */
#include "kernels/core/random.h"
#include "kernels/spatial/block_tree.h"

/* Spare lanes repeat the block's last point. */
INLINE void fill_block(u32 index, record_layout layout, block_tree tree, GLOBAL const u32 *records,
                       GLOBAL const u32 *starts, GLOBAL u32 *words, GLOBAL u32 *boxes) {
    u32 first = starts[index], end = starts[index + 1];
    box bounds = bound_records(layout, records, first, end, 1);
    store_box(layout, &bounds, BLOCK_BOX(boxes, tree, index));
    GLOBAL u32 *block = BLOCK(words, tree, index);
    SCALAR_LOOP
    for (u32 lane = 0; lane < BLOCK_POINTS; lane++) {
        GLOBAL const u32 *record = RECORD(records, MIN(first + lane, end - 1));
        EACH_AXIS (axis)
            block[axis * BLOCK_POINTS + lane] = record[axis];
        BLOCK_TAGS(block)[lane] = record_tag(layout, record);
    }
}
ITEM_KERNEL(fill_block, block_tree, 4)

INLINE void bound_cell(u32 cell, record_layout layout, block_tree tree, GLOBAL u32 *boxes) {
    GLOBAL u32 *corners = CELL_BOX(boxes, tree, cell);
    u32 first = cell_first_block(tree, cell);
    for (u32 block = first; block < cell_first_block(tree, cell + 1); block++)
        unite_boxes(layout, block == first ? BLOCK_BOX(boxes, tree, block) : corners,
                    BLOCK_BOX(boxes, tree, block), corners);
}
ITEM_KERNEL(bound_cell, block_tree, 1)

typedef struct channel_job {
    block_tree tree;
    u64 tag_stream;
    u32 channel;
    u32 from_rows;       /* whether each point gets its row's word, or `value` */
    u32 value, spare;    /* `spare` is for the spare lanes */
    u32 first_row, rows; /* those that have a word; points of other rows stay as they are */
} channel_job;

INLINE void fill_channel(u32 index, record_layout layout, channel_job job, GLOBAL const u32 *by_row,
                         GLOBAL u32 *words) {
    GLOBAL u32 *block = BLOCK(words, job.tree, index);
    GLOBAL const u32 *tags = BLOCK_TAGS(block);
    u32 values[BLOCK_POINTS];
    /* The scattered reads have a loop of their own, in which they overlap. */
    for (u32 lane = 0; lane < BLOCK_POINTS; lane++)
        values[lane] = random32_counter(job.tag_stream, tags[lane]) - job.first_row;
    SCALAR_LOOP
    for (u32 lane = 0; lane < BLOCK_POINTS; lane++)
        values[lane] = job.from_rows ? by_row[MIN(values[lane], job.rows - 1)] : job.value;
    for (u32 lane = 0; lane < BLOCK_POINTS; lane++) {
        bool is_spare = lane && tags[lane] == tags[lane - 1];
        if (random32_counter(job.tag_stream, tags[lane]) - job.first_row < job.rows)
            BLOCK_CHANNEL(block, job.channel)[lane] = is_spare ? job.spare : values[lane];
    }
}
ITEM_KERNEL(fill_channel, channel_job, 2)
