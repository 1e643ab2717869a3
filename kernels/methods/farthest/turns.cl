/* Farthest points one after another, for a processor: a single item takes a run of samples. A key
 * is the squared distance to the nearest sample, and a sample has none. */
#include "kernels/spatial/wide_tree.h"

typedef struct turns_job {
    point_tree tree;
    u32 count;
    i32 floor; /* no point with a key up to this is taken */
} turns_job;

#if !GPU_SHAPE
/* Finds the point that has the top priority, and takes its key away. */
INLINE spot take_top(record_layout layout, point_tree tree, GLOBAL const i32 *nodes,
                     GLOBAL i32 *leaves, u64 top) {
    u32 node = 0, lane = trailing_zeros(lanes_holding(nodes, FAN, top));
    while (!has_leaves(tree, node)) {
        node = FAN * node + lane;
        lane = trailing_zeros(lanes_holding(TREE_NODE(nodes, tree, node), FAN, top));
    }
    GLOBAL i32 *leaf = TREE_LEAF(leaves, tree, first_leaf(tree, node) + lane);
    lane = trailing_zeros(lanes_holding(leaf, LEAF_POINTS, top));
    leaf[lane] = NO_KEY;
    return read_spot(layout, tree.parts, PLACES(leaf, LEAF_POINTS) + lane, LEAF_POINTS);
}

/* The children in which the sample may lower a key, and the one that it lies in. */
INLINE u32 lanes_touched(record_layout layout, point_tree tree, GLOBAL const i32 *node,
                         const spot *sample, u64 top) {
    i32 distances[FAN];
    node_distances(layout, tree, node, sample, distances);
    u32 touched = lanes_holding(node, FAN, top);
    EACH_LANE (lane, FAN)
        touched |= (u32)(distances[lane] < node[lane]) << lane;
    return touched;
}

INLINE void lower_leaves(record_layout layout, point_tree tree, GLOBAL i32 *node, GLOBAL i32 *first,
                         const spot *sample, tree_walk *walk) {
    for (u32 rest = walk->lanes; rest; rest &= rest - 1)
        for (u32 word = 0; word < LEAF_POINTS * (2 + layout.dimensions); word += 16)
            PREFETCH(TREE_LEAF(first, tree, trailing_zeros(rest)) + word);
    while (walk->lanes) {
        u32 lane = next_lane(walk);
        lower_keys(layout, tree, TREE_LEAF(first, tree, lane), sample);
        set_priority(node, lane, top_priority(TREE_LEAF(first, tree, lane), LEAF_POINTS));
    }
}

INLINE void lower_around(record_layout layout, point_tree tree, GLOBAL i32 *nodes,
                         GLOBAL i32 *leaves, const spot *sample, u64 top) {
    tree_walk walk = {0, 0, 0, {0}};
    for (;;) {
        GLOBAL i32 *node = TREE_NODE(nodes, tree, walk.node);
        walk.lanes = lanes_touched(layout, tree, node, sample, top);
        if (has_leaves(tree, walk.node))
            lower_leaves(layout, tree, node, TREE_LEAF(leaves, tree, first_leaf(tree, walk.node)),
                         sample, &walk);
        for (; !walk.lanes && walk.level; walk_up(&walk))
            set_priority(TREE_NODE(nodes, tree, walk.node / FAN), walk.node % FAN,
                         top_priority(TREE_NODE(nodes, tree, walk.node), FAN));
        if (!walk.lanes)
            return;
        walk_down(&walk);
    }
}

/* Writes the priorities of up to `count` samples, and then that of the first point not taken. */
INLINE void take_in_turn(u32 item, record_layout layout, turns_job job, GLOBAL i32 *nodes,
                         GLOBAL i32 *leaves, GLOBAL u64 *taken) {
    for (u32 turn = item;; turn++) {
        u64 top = taken[turn] = top_priority(nodes, FAN);
        if (turn == job.count || key_of(top) <= job.floor)
            return;
        spot sample = take_top(layout, job.tree, nodes, leaves, top);
        lower_around(layout, job.tree, nodes, leaves, &sample, top);
    }
}
ITEM_KERNEL(take_in_turn, turns_job, 3)
#endif
