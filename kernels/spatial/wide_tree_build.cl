/* Building the tree of wide_tree.h from partitioned records, leaves first. */
#include "kernels/core/random.h"
#include "kernels/spatial/raw_spot.h"

/* The least of `count` coordinates times `sign`, written to one lane of a node. */
INLINE void copy_extreme(record_layout layout, u32 parts, GLOBAL const float *from, u32 width,
                         u32 count, float sign, GLOBAL float *to) {
    EACH_AXIS (axis) {
        GLOBAL const float *firsts = from + axis * width;
        GLOBAL const float *seconds = firsts + layout.dimensions * width;
        float first = float_from_bits(INFINITE_KEY), second = first;
        EACH_LANE (lane, count)
            first = MIN(first, sign * firsts[lane]);
        to[axis * FAN] = sign * first;
        if (parts == 1)
            continue;
        EACH_LANE (lane, count)
            second = sign * firsts[lane] == first ? MIN(second, sign * seconds[lane]) : second;
        to[(layout.dimensions + axis) * FAN] = sign * second;
    }
}

INLINE void empty_lane(record_layout layout, point_tree tree, GLOBAL i32 *node, u32 lane) {
    set_priority(node, lane, 0);
    for (u32 channel = 0; channel < 2 * tree.parts * layout.dimensions; channel++)
        PLACES(node, FAN)[channel * FAN + lane] = 0.0F;
}

INLINE void enter_leaf(record_layout layout, point_tree tree, GLOBAL const i32 *leaf,
                       GLOBAL i32 *node, u32 lane) {
    GLOBAL const float *places = PLACES(leaf, LEAF_POINTS);
    set_priority(node, lane, top_priority(leaf, LEAF_POINTS));
    copy_extreme(layout, tree.parts, places, LEAF_POINTS, LEAF_POINTS, 1, PLACES(node, FAN) + lane);
    copy_extreme(layout, tree.parts, places, LEAF_POINTS, LEAF_POINTS, -1,
                 HIGH_CORNERS(node, tree) + lane);
}

INLINE u32 count_children(point_tree tree, u32 node) {
    return has_leaves(tree, node) ? first_leaf(tree, node + 1) - first_leaf(tree, node) : FAN;
}

typedef struct tree_level_job {
    point_tree tree;
    u32 first_child; /* the first node of the level below, and so their number */
} tree_level_job;

/* An item is a lane of a node that has nodes as children. */
INLINE void enter_node(u32 item, record_layout layout, tree_level_job job, GLOBAL i32 *nodes) {
    point_tree tree = job.tree;
    u32 index = job.first_child / FAN * FAN + item, lane = item % FAN;
    GLOBAL i32 *parent = TREE_NODE(nodes, tree, index / FAN);
    if (index < job.first_child || index >= 2 * job.first_child) {
        empty_lane(layout, tree, parent, lane);
        return;
    }
    GLOBAL const i32 *node = TREE_NODE(nodes, tree, index);
    u32 children = count_children(tree, index);
    set_priority(parent, lane, top_priority(node, FAN));
    copy_extreme(layout, tree.parts, PLACES(node, FAN), FAN, children, 1,
                 PLACES(parent, FAN) + lane);
    copy_extreme(layout, tree.parts, HIGH_CORNERS(node, tree), FAN, children, -1,
                 HIGH_CORNERS(parent, tree) + lane);
}
ITEM_KERNEL(enter_node, tree_level_job, 1)

typedef struct leaf_job {
    raw_points raw;
    u64 tag_stream;
    point_tree tree;
    u32 has_keys;  /* by row; otherwise a key is the distance from */
    u32 first_row; /* this one, which itself gets none */
} leaf_job;

#if GPU_SHAPE
/* An item is a lane of a leaf. Spare ones repeat the last point, without a key. */
INLINE void fill_leaf_lane(u32 item, record_layout layout, leaf_job job, GLOBAL const u32 *words,
                           GLOBAL const float_frame *frame, GLOBAL const u32 *records,
                           GLOBAL const u32 *starts, GLOBAL const i32 *keys, GLOBAL i32 *leaves) {
    u32 index = item / LEAF_POINTS, lane = item % LEAF_POINTS, parts = job.tree.parts;
    u32 place = starts[index] + lane, end = starts[index + 1];
    u32 tag = record_tag(layout, RECORD(records, MIN(place, end - 1)));
    u32 row = random32_counter(job.tag_stream, tag);
    spot own, first;
    map_row(layout, parts, job.raw, words, frame, row, &own);
    i32 key = NO_KEY;
    if (job.has_keys) {
        key = keys[row];
    } else if (row != job.first_row) {
        map_row(layout, parts, job.raw, words, frame, job.first_row, &first);
        key = tree_distance(layout, job.tree, &own, &first);
    }
    GLOBAL i32 *leaf = TREE_LEAF(leaves, job.tree, index);
    leaf[lane] = place < end ? key : NO_KEY;
    TAGS(leaf, LEAF_POINTS)[lane] = tag;
    write_spot(layout, parts, &own, PLACES(leaf, LEAF_POINTS) + lane, LEAF_POINTS);
}

/* An item is a lane of a node that has leaves as children. */
INLINE void fill_node_lane(u32 item, record_layout layout, point_tree tree,
                           GLOBAL const i32 *leaves, GLOBAL i32 *nodes) {
    u32 index = (1U << tree.depth) + item / FAN, lane = item % FAN;
    GLOBAL i32 *node = TREE_NODE(nodes, tree, index);
    if (lane < count_children(tree, index))
        enter_leaf(layout, tree, TREE_LEAF(leaves, tree, first_leaf(tree, index) + lane), node,
                   lane);
    else
        empty_lane(layout, tree, node, lane);
}
#endif
GPU_KERNEL(fill_leaf_lane, leaf_job, 6)
GPU_KERNEL(fill_node_lane, point_tree, 2)
