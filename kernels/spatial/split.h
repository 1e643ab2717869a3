/* Where a k-d node divides its points. All partition kernels follow this one rule.
 *
 * Points are ordered by (coordinate on the longest side, tag). The left child takes its leaves'
 * share of them, to the nearest point. */
#ifndef BG_KERNELS_SPATIAL_SPLIT_H
#define BG_KERNELS_SPATIAL_SPLIT_H

#include "kernels/core/random.h"
#include "kernels/core/record.h"

typedef struct node_strata {
    u32 first, middle, end;
} node_strata;

INLINE node_strata strata_of_node(u32 strata, u32 level, u32 node) {
    node_strata range = {node_first(strata, level, node),
                         node_first(strata, level + 1, 2 * node + 1),
                         node_first(strata, level, node + 1)};
    return range;
}

/* `starts[s]` becomes the first record of stratum s. */
typedef struct subtree_job {
    u64 stream;
    u32 strata;
    u32 level, levels; /* of the subtrees' roots; to split from there */
    u32 unused;
} subtree_job;

typedef struct split {
    u32 target, count; /* the points that are to go left, and those known to */
} split;

/* The share is rounded up or down at random, so that neither side gains on average. */
INLINE split plan_split(u64 stream, node_strata range, u32 count) {
    u32 strata = range.end - range.first, left = range.middle - range.first;
    u32 dither = random_below(random32(stream, range.middle), strata);
    split plan = {(u32)(((u64)count * left + dither) / strata), 0};
    return plan;
}

/* Sends the next `count` points in order left if all of them belong there. */
INLINE bool take_if_all_left(split *plan, u32 count) {
    if (plan->count + count > plan->target)
        return false;
    plan->count += count;
    return true;
}

#endif
