/* A wide tree over points whose distances must be right to a float's precision, however close.
 *
 * A coordinate is one float, or the sum of two where the caller's numbers need it; see
 * core/float_frame.h. Leaves are the strata of a k-d partition. A node has up to FAN children,
 * which are numbered FAN * node + lane from the root, 0. The nodes from 2^depth on have leaves as
 * children.
 *
 * Each point has a key and a tag, which together are its priority. Each lane of a node holds the
 * box and the highest priority of its child. All of it is stored channel by channel. */
#ifndef BG_KERNELS_SPATIAL_WIDE_TREE_H
#define BG_KERNELS_SPATIAL_WIDE_TREE_H

#include "kernels/core/record.h"

enum { FAN_BITS = 4, FAN = 1 << FAN_BITS, LEAF_POINTS = 32, MAX_NODE_LEVELS = 7 };

/* A squared distance is held as its bits, which order as it does. Spare lanes have no key. */
enum { NO_KEY = -1, INFINITE_KEY = 0x7f800000 };

typedef struct point_tree {
    u32 leaves, depth;
    u32 parts; /* floats a coordinate */
    u32 wraps; /* whether distances go round a box that holds the points, and has these sides */
    float periods[8];
} point_tree;

typedef struct spot {
    float parts[2][MAX_AXES];
} spot;

#define EACH_LANE(lane, count) for (u32 lane = 0; (lane) < (count); (lane)++)

/* A node or a leaf of `width` lanes is its keys, its tags, and then its coordinates. */
#define TREE_NODE(nodes, tree, node) \
    ((nodes) + (size_t)(node)*FAN * (2 + 2 * (tree).parts * layout.dimensions))
#define TREE_LEAF(leaves, tree, leaf) \
    ((leaves) + (size_t)(leaf)*LEAF_POINTS * (2 + (tree).parts * layout.dimensions))
#define TAGS(keys, width) ((GLOBAL u32 *)(keys) + (width))
#define PLACES(keys, width) ((GLOBAL float *)((keys) + 2 * (width)))
#define HIGH_CORNERS(keys, tree) (PLACES(keys, FAN) + FAN * (tree).parts * layout.dimensions)

INLINE bool has_leaves(point_tree tree, u32 node) {
    return node >> tree.depth;
}

INLINE u32 first_leaf(point_tree tree, u32 node) {
    return node_first(tree.leaves, tree.depth, node - (1U << tree.depth));
}

/* Zero above the tag means that there is no key. */
INLINE u64 priority_of(i32 key, u32 tag) {
    return (u64)(u32)(key + 1) << 32 | tag;
}

INLINE i32 key_of(u64 priority) {
    return (i32)(priority >> 32) - 1;
}

INLINE u64 lane_priority(GLOBAL const i32 *keys, u32 width, u32 lane) {
    return priority_of(keys[lane], TAGS(keys, width)[lane]);
}

INLINE u64 top_priority(GLOBAL const i32 *keys, u32 width) {
    i32 key = NO_KEY;
    u32 tag = 0;
    EACH_LANE (lane, width)
        key = MAX(key, keys[lane]);
    EACH_LANE (lane, width) {
        u32 candidate = TAGS(keys, width)[lane] & (keys[lane] == key ? ~0U : 0);
        tag = MAX(tag, candidate);
    }
    return priority_of(key, tag);
}

INLINE u32 lanes_holding(GLOBAL const i32 *keys, u32 width, u64 priority) {
    u32 found = 0;
    EACH_LANE (lane, width)
        found |=
            (u32)((keys[lane] == key_of(priority)) & (TAGS(keys, width)[lane] == (u32)priority))
            << lane;
    return found;
}

INLINE void set_priority(GLOBAL i32 *node, u32 lane, u64 priority) {
    node[lane] = key_of(priority);
    TAGS(node, FAN)[lane] = (u32)priority;
}

/* `places` points at a lane of channels that are `width` apart. */
INLINE spot read_spot(record_layout layout, u32 parts, GLOBAL const float *places, size_t width) {
    spot found = {{{0}}};
    EACH_AXIS (axis) {
        found.parts[0][axis] = places[axis * width];
        found.parts[1][axis] = parts > 1 ? places[(layout.dimensions + axis) * width] : 0.0F;
    }
    return found;
}

INLINE void write_spot(record_layout layout, u32 parts, const spot *own, GLOBAL float *places,
                       size_t width) {
    EACH_AXIS (axis) {
        places[axis * width] = own->parts[0][axis];
        if (parts > 1)
            places[(layout.dimensions + axis) * width] = own->parts[1][axis];
    }
}

INLINE float axis_gap(bool split, const spot *to, const spot *from, u32 axis) {
    float gap = to->parts[0][axis] - from->parts[0][axis];
    return split ? gap + (to->parts[1][axis] - from->parts[1][axis]) : gap;
}

INLINE i32 spot_distance(record_layout layout, bool split, const spot *to, const spot *from) {
    float sum = 0.0F;
    EACH_AXIS (axis) {
        float gap = axis_gap(split, to, from, axis);
        sum += gap * gap;
    }
    return (i32)float_bits(sum);
}

/* To the nearest image: along each axis, the shorter of the two ways round. */
INLINE i32 wrapped_distance(record_layout layout, bool split, point_tree tree, const spot *to,
                            const spot *from) {
    float sum = 0.0F;
    EACH_AXIS (axis) {
        float direct = float_from_bits(float_bits(axis_gap(split, to, from, axis)) & 0x7fffffffU);
        float around = tree.periods[axis] - direct, gap = MIN(direct, around);
        sum += gap * gap;
    }
    return (i32)float_bits(sum);
}

INLINE i32 tree_distance(record_layout layout, point_tree tree, const spot *to, const spot *from) {
    return tree.wraps ? wrapped_distance(layout, tree.parts > 1, tree, to, from)
                      : spot_distance(layout, tree.parts > 1, to, from);
}

/* Calls `function` with the tree's `parts` and `wraps` as constants, so that its loop has no branch
 * and becomes vectors. */
#define WITH_CONSTANT_METRIC(function, layout, tree, ...)           \
    do {                                                            \
        if ((tree).wraps && (tree).parts > 1)                       \
            function(layout, with_metric(tree, 2, 1), __VA_ARGS__); \
        else if ((tree).wraps)                                      \
            function(layout, with_metric(tree, 1, 1), __VA_ARGS__); \
        else if ((tree).parts > 1)                                  \
            function(layout, with_metric(tree, 2, 0), __VA_ARGS__); \
        else                                                        \
            function(layout, with_metric(tree, 1, 0), __VA_ARGS__); \
    } while (0)

INLINE point_tree with_metric(point_tree tree, u32 parts, u32 wraps) {
    tree.parts = parts;
    tree.wraps = wraps;
    return tree;
}

INLINE void measure_points(record_layout layout, point_tree tree, GLOBAL const float *places,
                           const spot *from, i32 *distances) {
    for (size_t lane = 0; lane < LEAF_POINTS; lane++) {
        spot own = read_spot(layout, tree.parts, places + lane, LEAF_POINTS);
        distances[lane] = tree_distance(layout, tree, &own, from);
    }
}

INLINE void leaf_distances(record_layout layout, point_tree tree, GLOBAL const i32 *leaf,
                           const spot *from, i32 *distances) {
    WITH_CONSTANT_METRIC(measure_points, layout, tree, PLACES(leaf, LEAF_POINTS), from, distances);
}

/* Never above the distance between two points of the boxes. One float rounds monotonically; a sum
 * of two can be off by a few units in the last place, which 64 units cover. The way round is
 * the period less the widest gap, whose error is relative to the period, so that is cut by 2^-20.
 */
INLINE i32 box_distance(record_layout layout, point_tree tree, const spot *low, const spot *high,
                        const spot *from_low, const spot *from_high) {
    bool split = tree.parts > 1;
    float sum = 0.0F;
    EACH_AXIS (axis) {
        float above = axis_gap(split, low, from_high, axis);
        float below = -axis_gap(split, high, from_low, axis);
        float gap = MAX(above, below);
        if (tree.wraps) {
            float widest = -MIN(above, below);
            float around = tree.periods[axis] * (1.0F - 0x1p-20F) - widest;
            gap = MIN(gap, around);
        }
        gap = MAX(gap, 0.0F);
        sum += gap * gap;
    }
    return split ? MAX((i32)float_bits(sum), 64) - 64 : (i32)float_bits(sum);
}

INLINE void measure_boxes(record_layout layout, point_tree tree, GLOBAL const i32 *node,
                          const spot *from, i32 *distances) {
    GLOBAL const float *lows = PLACES(node, FAN), *highs = HIGH_CORNERS(node, tree);
    for (size_t lane = 0; lane < FAN; lane++) {
        spot low = read_spot(layout, tree.parts, lows + lane, FAN),
             high = read_spot(layout, tree.parts, highs + lane, FAN);
        distances[lane] = box_distance(layout, tree, &low, &high, from, from);
    }
}

/* From a point to the box of each child. */
INLINE void node_distances(record_layout layout, point_tree tree, GLOBAL const i32 *node,
                           const spot *from, i32 *distances) {
    WITH_CONSTANT_METRIC(measure_boxes, layout, tree, node, from, distances);
}

/* A depth-first walk. `lanes` has the children of `node` that are still to be visited. */
typedef struct tree_walk {
    u32 node, lanes, level;
    u32 waiting[MAX_NODE_LEVELS];
} tree_walk;

INLINE u32 next_lane(tree_walk *walk) {
    u32 lane = trailing_zeros(walk->lanes);
    walk->lanes &= walk->lanes - 1;
    return lane;
}

/* The caller then sets `lanes`. */
INLINE void walk_down(tree_walk *walk) {
    walk->node = FAN * walk->node + next_lane(walk);
    walk->waiting[walk->level++] = walk->lanes;
}

INLINE void walk_up(tree_walk *walk) {
    walk->node /= FAN;
    walk->lanes = walk->waiting[--walk->level];
}

/* Goes on to the next node to be visited; false if there is none. */
INLINE bool walk_on(tree_walk *walk) {
    while (!walk->lanes && walk->level)
        walk_up(walk);
    if (!walk->lanes)
        return false;
    walk_down(walk);
    return true;
}

/* Lowers each key of a leaf to the squared distance from `from`. */
INLINE void lower_keys(record_layout layout, point_tree tree, GLOBAL i32 *leaf, const spot *from) {
    i32 distances[LEAF_POINTS];
    leaf_distances(layout, tree, leaf, from, distances);
    EACH_LANE (lane, LEAF_POINTS)
        leaf[lane] = MIN(leaf[lane], distances[lane]);
}

#endif
