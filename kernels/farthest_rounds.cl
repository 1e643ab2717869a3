/* Farthest points in parallel rounds, for a GPU. An item is a leaf.
 *
 * Keys only fall. So if a point is too far from every point of a higher priority to lower that
 * one's key, then none of them can lower its own, and the sequential loop takes it at exactly the
 * priority that it has now. Sorting by priority gives the sequential order. */
#include "wide_tree.h"

typedef struct rounds_job {
    point_tree tree;
    u64 floor;      /* no lower priority is taken */
    u32 first_node; /* of the level that raise_priorities reads */
    u32 unused;
} rounds_job;

/* Only keys above about half the highest are tried, so that no region runs far ahead. */
enum { KEY_WINDOW = 1 << 23 };

INLINE bool touches_higher(record_layout layout, point_tree tree, GLOBAL const i32 *nodes,
                           const spot *point, u64 priority) {
    tree_walk walk = {0, 0, 0, {0}};
    do {
        GLOBAL const i32 *node = TREE_NODE(nodes, tree, walk.node);
        i32 distances[FAN];
        node_distances(layout, tree, node, point, point, distances);
        walk.lanes = 0;
        EACH_LANE (lane, FAN)
            walk.lanes |=
                (u32)((distances[lane] < node[lane]) & (lane_priority(node, FAN, lane) > priority))
                << lane;
        if (walk.lanes && has_leaves(tree, walk.node))
            return true;
    } while (walk_on(&walk));
    return false;
}

/* `marks` has a bit for each lane of each node that leads to a pick, and `picks` each leaf's lane.
 * `taken` is a count and then the priorities, in any order. */
INLINE void pick_tops(u32 item, record_layout layout, rounds_job job, GLOBAL const i32 *nodes,
                      GLOBAL const i32 *leaves, GLOBAL u32 *marks, GLOBAL u32 *picks,
                      GLOBAL u64 *taken) {
    u32 path = ((u32)FAN << job.tree.depth) + item;
    u64 own = lane_priority(TREE_NODE(nodes, job.tree, path / FAN), FAN, path % FAN);
    if (own < job.floor || key_of(own) < key_of(top_priority(nodes, FAN)) - KEY_WINDOW)
        return;
    u32 index = first_leaf(job.tree, path / FAN) + path % FAN;
    GLOBAL const i32 *leaf = TREE_LEAF(leaves, job.tree, index);
    u32 lane = trailing_zeros(lanes_holding(leaf, LEAF_POINTS, own));
    spot point = read_spot(layout, job.tree.parts, PLACES(leaf, LEAF_POINTS) + lane, LEAF_POINTS);
    if (touches_higher(layout, job.tree, nodes, &point, own))
        return;
    picks[index] = lane;
    taken[1 + ATOMIC_ADD((GLOBAL u32 *)taken, 1U)] = own;
    while (path && !ATOMIC_OR(marks + path / FAN, 1U << path % FAN))
        path /= FAN;
}
ITEM_KERNEL(pick_tops, rounds_job, 5)

/* Each leaf looks for the picks that are near it, and so writes to nothing but itself. */
INLINE void lower_to_picks(u32 item, record_layout layout, rounds_job job, GLOBAL i32 *nodes,
                           GLOBAL i32 *leaves, GLOBAL const u32 *marks, GLOBAL const u32 *picks) {
    point_tree tree = job.tree;
    u32 parent = (1U << tree.depth) + item / FAN, own_lane = item % FAN;
    GLOBAL i32 *node = TREE_NODE(nodes, tree, parent);
    i32 reach = node[own_lane];
    if (reach == NO_KEY)
        return;
    u32 index = first_leaf(tree, parent) + own_lane;
    GLOBAL i32 *leaf = TREE_LEAF(leaves, tree, index);
    bool changed = marks[parent] >> own_lane & 1;
    if (changed)
        leaf[picks[index]] = NO_KEY;
    spot low = read_spot(layout, tree.parts, PLACES(node, FAN) + own_lane, FAN);
    spot high = read_spot(layout, tree.parts, HIGH_CORNERS(node, tree) + own_lane, FAN);
    tree_walk walk = {0, 0, 0, {0}};
    do {
        i32 distances[FAN];
        node_distances(layout, tree, TREE_NODE(nodes, tree, walk.node), &low, &high, distances);
        walk.lanes = 0;
        EACH_LANE (lane, FAN)
            walk.lanes |= (u32)(distances[lane] < reach) << lane;
        walk.lanes &= marks[walk.node];
        while (walk.lanes && has_leaves(tree, walk.node)) {
            u32 other = first_leaf(tree, walk.node) + next_lane(&walk);
            spot pick = read_spot(
                layout, tree.parts,
                PLACES(TREE_LEAF(leaves, tree, other), LEAF_POINTS) + picks[other], LEAF_POINTS);
            lower_keys(layout, tree, leaf, &pick);
            changed = true;
        }
    } while (walk_on(&walk));
    if (changed)
        set_priority(node, own_lane, top_priority(leaf, LEAF_POINTS));
}
ITEM_KERNEL(lower_to_picks, rounds_job, 4)

/* An item is a node. It hands its top priority to its parent, and clears the marks. */
INLINE void raise_priorities(u32 item, record_layout layout, rounds_job job, GLOBAL i32 *nodes,
                             GLOBAL u32 *marks) {
    u32 node = job.first_node + item;
    set_priority(TREE_NODE(nodes, job.tree, node / FAN), node % FAN,
                 top_priority(TREE_NODE(nodes, job.tree, node), FAN));
    marks[node] = 0;
    if (node < FAN && !item)
        marks[0] = 0;
}
ITEM_KERNEL(raise_priorities, rounds_job, 2)
