/* Points laid out for sums over a ball.
 *
 * A block is a stratum of at most BLOCK_POINTS points, stored channel by channel: each axis, the
 * tags, and then the method's own channels. A cell is a node of the partition that holds a few
 * blocks. `boxes` has the nodes down to the cells, numbered as in a heap, and then the blocks. */
#ifndef BG_KERNELS_SPATIAL_BLOCK_TREE_H
#define BG_KERNELS_SPATIAL_BLOCK_TREE_H

#include "kernels/spatial/site_tree.h"

enum { BLOCK_POINTS = 64 };

typedef struct block_tree {
    u32 blocks;
    u32 depth;    /* the level of the cells */
    u32 channels; /* the method's own */
    u32 unused;
} block_tree;

#define BLOCK(words, tree, block) \
    ((words) + (size_t)(block)*BLOCK_POINTS * (layout.dimensions + 1 + (tree).channels))
#define BLOCK_TAGS(block) ((block) + layout.dimensions * BLOCK_POINTS)
#define BLOCK_CHANNEL(block, channel) (BLOCK_TAGS(block) + (1 + (channel)) * BLOCK_POINTS)
#define CELL_BOX(boxes, tree, cell) NODE_BOX(boxes, (1U << (tree).depth) + (cell))
#define BLOCK_BOX(boxes, tree, block) NODE_BOX(boxes, (2U << (tree).depth) + (block))

INLINE u32 cell_first_block(block_tree tree, u32 cell) {
    return node_first(tree.blocks, tree.depth, cell);
}

typedef struct ball {
    u32 centre[MAX_AXES];
    float inverse_radius2;
} ball;

/* Rounding is monotonic, so a box that fails this holds no point with a positive weight. */
INLINE bool ball_reaches(record_layout layout, const ball *around, GLOBAL const u32 *corners) {
    return box_distance2(layout, corners, around->centre) * around->inverse_radius2 < 1.0F;
}

/* The compact kernel ((1 - u)^2 + (1 - 4u)^2) / 2, with u = d^2 / h^2 and each bracket cut off at
 * zero. Its wide part evens out the density, and its narrow part keeps samples from pairing up. */
INLINE float kernel_weight(float distance2, float inverse_radius2) {
    float wide = 1.0F - distance2 * inverse_radius2, narrow = wide - 0.75F;
    wide = wide > 0.0F ? wide : 0.0F;
    narrow = narrow > 0.0F ? narrow : 0.0F;
    return 0.5F * (wide * wide) + 8.0F * (narrow * narrow);
}

INLINE float ball_weight(record_layout layout, const ball *around, GLOBAL const u32 *block,
                         size_t lane) {
    float sum = 0.0F;
    EACH_AXIS (axis) {
        float gap = offset_from((block + axis * BLOCK_POINTS)[lane], around->centre[axis]);
        sum += gap * gap;
    }
    return kernel_weight(sum, around->inverse_radius2);
}

/* The node that follows the subtree of `node` in depth-first order; 0 after the last. */
INLINE u32 node_after(u32 node) {
    u32 next = (node + 1) >> trailing_zeros(node + 1);
    return next == 1 ? 0 : next;
}

/* The first cell that the ball reaches from `node` on, as a node number; 0 if there is none. */
INLINE u32 next_cell(record_layout layout, block_tree tree, GLOBAL const u32 *boxes,
                     const ball *around, u32 node) {
    while (node) {
        if (!ball_reaches(layout, around, NODE_BOX(boxes, node)))
            node = node_after(node);
        else if (node >> tree.depth)
            break;
        else
            node *= 2;
    }
    return node;
}

#define EACH_CELL_IN_REACH(node, tree, boxes, around)                \
    for (u32 node = next_cell(layout, tree, boxes, around, 1); node; \
         (node) = next_cell(layout, tree, boxes, around, node_after(node)))

#endif
