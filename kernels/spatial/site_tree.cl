/* Building the tree of site_tree.h, leaves first. */
#include "kernels/spatial/site_tree.h"

INLINE void fill_leaf(u32 leaf, record_layout layout, site_tree tree, GLOBAL const u32 *sites,
                      GLOBAL u32 *boxes, GLOBAL u32 *leaves) {
    write_leaf(layout, sites, node_first(tree.sites, tree.depth, leaf),
               node_first(tree.sites, tree.depth, leaf + 1),
               NODE_BOX(boxes, (1U << tree.depth) + leaf), LEAF_COORDINATES(leaves, leaf));
}
ITEM_KERNEL(fill_leaf, site_tree, 3)

INLINE void merge_boxes(u32 item, record_layout layout, u32 level, GLOBAL u32 *boxes) {
    u32 node = (1U << level) + item;
    unite_boxes(layout, NODE_BOX(boxes, 2 * node), NODE_BOX(boxes, 2 * node + 1),
                NODE_BOX(boxes, node));
}
ITEM_KERNEL(merge_boxes, u32, 1)
