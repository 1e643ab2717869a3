/* Where a k-d node divides its points. Both partition kernels follow this one rule.
 *
 * Points are ordered by (coordinate on the longest side, tag). The left child takes its share of
 * the mass, to the nearest point, provided that each child has a point for each of its strata. */
#ifndef BG_KERNELS_SPLIT_H
#define BG_KERNELS_SPLIT_H

#include "random.h"
#include "record.h"

typedef struct node_strata {
    u32 first, middle, end;
} node_strata;

INLINE node_strata strata_of_node(u32 strata, u32 level, u32 node) {
    node_strata range = {node_first(strata, level, node),
                         node_first(strata, level + 1, 2 * node + 1),
                         node_first(strata, level, node + 1)};
    return range;
}

/* The host counts the points of a whole team in 64 bits. */
#ifndef SPLIT_COUNT
#define SPLIT_COUNT u32
#endif

typedef struct split {
    u64 target_mass;
    u64 mass;                /* of the points known to go left */
    SPLIT_COUNT count;       /* of the same */
    SPLIT_COUNT least, most; /* limits on the final count */
    u32 unused;
} split;

/* The share is rounded up or down at random, so that neither side gains on average. */
INLINE split plan_split(u64 stream, node_strata range, SPLIT_COUNT count, u64 mass) {
    u32 strata = range.end - range.first, left = range.middle - range.first;
    u32 dither = random_below(random32(stream, range.middle), strata);
    u64 whole = mass / strata;
    u64 target = whole * left + ((mass - whole * strata) * left + dither) / strata;
    split plan = {target, 0, 0, left, count - (strata - left), 0};
    return plan;
}

/* Sends the next `count` points in order left if all of them surely belong there. */
INLINE bool take_if_all_left(split *plan, SPLIT_COUNT count, u64 mass) {
    SPLIT_COUNT total = plan->count + count;
    if (total > plan->least && (plan->mass + mass > plan->target_mass || total > plan->most))
        return false;
    plan->count = total;
    plan->mass += mass;
    return true;
}

/* Whether the one point that take_if_all_left refused goes left. All after it go right. */
INLINE bool pivot_goes_left(const split *plan, u64 mass) {
    return 2 * plan->mass + mass <= 2 * plan->target_mass && plan->count < plan->most;
}

#endif
