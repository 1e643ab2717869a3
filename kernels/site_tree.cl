/* Building the tree of site_tree.h, leaves first. */
#include "site_tree.h"

/* Spare lanes repeat the leaf's last site. */
INLINE void fill_leaf(u32 leaf, record_layout layout, site_tree tree, GLOBAL const u32 *sites,
                      GLOBAL u32 *boxes, GLOBAL u32 *leaves) {
    u32 first = node_first(tree.sites, tree.depth, leaf);
    u32 end = node_first(tree.sites, tree.depth, leaf + 1);
    box bounds = bound_records(layout, sites, first, end, 1);
    GLOBAL u32 *corners = NODE_BOX(boxes, (1U << tree.depth) + leaf);
    EACH_AXIS (axis) {
        corners[axis] = bounds.low[axis];
        corners[layout.dimensions + axis] = bounds.high[axis];
        for (u32 lane = 0; lane < LEAF_SITES; lane++)
            LEAF_COORDINATES(leaves, leaf)
            [axis * LEAF_SITES + lane] = RECORD(sites, MIN(first + lane, end - 1))[axis];
    }
}
ITEM_KERNEL(fill_leaf, site_tree, 3)

INLINE void merge_boxes(u32 item, record_layout layout, u32 level, GLOBAL u32 *boxes) {
    u32 node = (1U << level) + item;
    GLOBAL const u32 *left = NODE_BOX(boxes, 2 * node), *right = NODE_BOX(boxes, 2 * node + 1);
    EACH_AXIS (axis) {
        u32 high = layout.dimensions + axis;
        NODE_BOX(boxes, node)[axis] = MIN(left[axis], right[axis]);
        NODE_BOX(boxes, node)[high] = MAX(left[high], right[high]);
    }
}
ITEM_KERNEL(merge_boxes, u32, 1)
