/* Farthest points in parallel rounds, for a GPU. A work-group takes the leaves of a lowest node.
 *
 * Keys only fall. So if a point is too far from every point of a higher priority to lower that
 * one's key, then none of them can lower its own, and the sequential loop takes it at exactly the
 * priority that it has now. Sorting by priority gives the sequential order. */
#include "kernels/spatial/wide_tree_walk.h"

typedef struct rounds_job {
    point_tree tree;
    i32 floor;  /* no point with a key up to this is taken */
    u32 groups; /* of count_settled */
} rounds_job;

typedef struct rounds_tally {
    u64 top; /* the highest priority that was left at the last count */
    u32 taken;
    u32 settled; /* those of them above it, added up over all counts */
} rounds_tally;

#if GPU_SHAPE
/* Only keys above about half the highest are tried, so that no region runs far ahead. */
enum { KEY_WINDOW = 1 << 23, NODE_POINTS = FAN * LEAF_POINTS };

/* A lowest node's picks are channels, with a lane for each leaf: the coordinates of its top, and
 * then that one's lane in the leaf. */
#define PICKS(picks, tree, node) \
    ((picks) +                   \
     (size_t)((node) - (1U << (tree).depth)) * FAN * (1 + (tree).parts * layout.dimensions))
#define PICKED_LANES(picks, tree) ((GLOBAL u32 *)(picks) + FAN * (tree).parts * layout.dimensions)

/* The points of those of the node's leaves that have their bit set. A warp has one leaf's. */
#define EACH_POINT_OF(chosen, child, lane)                                                \
    for (u32 point = CREW_PLACE, child = point / LEAF_POINTS, lane = point % LEAF_POINTS; \
         point < NODE_POINTS;                                                             \
         point += CREW_SIZE, child = point / LEAF_POINTS, lane = point % LEAF_POINTS)     \
        if ((chosen) >> child & 1)

typedef struct picking_room {
    walk_room walk;
    u32 lanes[FAN]; /* of each leaf's top */
} picking_room;

/* Makes a query of each leaf's top that is to be tried, and returns a bit for each. */
INLINE u32 list_tops(record_layout layout, rounds_job job, SHARED picking_room *room, u32 index,
                     GLOBAL const i32 *nodes, GLOBAL const i32 *leaves) {
    i32 least = MAX(key_of(top_priority(nodes, FAN)) - KEY_WINDOW, job.floor + 1);
    u32 tried = start_queries(&room->walk, TREE_NODE(nodes, job.tree, index), least);
    EACH_POINT_OF (tried, child, lane) {
        GLOBAL const i32 *leaf = TREE_LEAF(leaves, job.tree, child);
        if (lane_priority(leaf, LEAF_POINTS, lane) == room->walk.priorities[child])
            room->lanes[child] = lane;
    }
    CREW_WAIT();
    EACH_IN_CREW (child, 0, FAN) {
        spot top = {{{0}}};
        if (tried >> child & 1)
            top = read_spot(layout, job.tree.parts,
                            PLACES(TREE_LEAF(leaves, job.tree, child), LEAF_POINTS) +
                                room->lanes[child],
                            LEAF_POINTS);
        else
            room->lanes[child] = 0;
        room->walk.lows[child] = room->walk.highs[child] = top;
    }
    CREW_WAIT();
    return tried;
}

/* `marks` gets a bit for each lane of each node that leads to a pick. */
INLINE void pick_tops(u32 group, record_layout layout, rounds_job job, SHARED picking_room *room,
                      GLOBAL const i32 *nodes, GLOBAL const i32 *leaves, GLOBAL u32 *marks,
                      GLOBAL float *picks) {
    u32 index = (1U << job.tree.depth) + group;
    leaves = TREE_LEAF(leaves, job.tree, first_leaf(job.tree, index));
    picks = PICKS(picks, job.tree, index);
    crew_walk walk = start_walk(list_tops(layout, job, room, index, nodes, leaves));
    while (is_walking(walk))
        walk_step(layout, job.tree, &room->walk, nodes, marks, FIND_HIGHER, &walk);
    CREW_WAIT(); /* or PoCL 3.1 takes what follows for part of the loop's condition */
    EACH_IN_CREW (child, 0, walk.queries ? FAN : 0) {
        spot top = room->walk.lows[child];
        write_spot(layout, job.tree.parts, &top, picks + child, FAN);
        PICKED_LANES(picks, job.tree)[child] = room->lanes[child];
    }
    for (u32 bits = CREW_LEADS ? walk.queries : 0; bits; index /= FAN) {
        bool goes_on = !atomic_or(marks + index, bits) && index;
        bits = (u32)goes_on << index % FAN;
    }
}

typedef struct lowering_room {
    walk_room walk;
    spot picks[MOST_LISTED];
    i32 top_keys[FAN];
    u32 top_tags[FAN];
} lowering_room;

/* Lowers the keys of the leaves that the walk's last finds are near, and returns a bit for each. */
INLINE u32 lower_to_found(record_layout layout, point_tree tree, SHARED lowering_room *room,
                          u32 found, GLOBAL const float *picks, GLOBAL i32 *leaves) {
    SHARED const walk_entry *finds = found_leaves(tree, &room->walk);
    EACH_IN_CREW (find, 0, found) {
        u32 path = finds[find].index;
        room->picks[find] =
            read_spot(layout, tree.parts, PICKS(picks, tree, path / FAN) + path % FAN, FAN);
    }
    CREW_WAIT();
    u32 touched = 0;
    for (u32 find = 0; find < found; find++)
        touched |= finds[find].queries;
    EACH_POINT_OF (touched, child, lane) {
        GLOBAL i32 *leaf = TREE_LEAF(leaves, tree, child);
        spot own = read_spot(layout, tree.parts, PLACES(leaf, LEAF_POINTS) + lane, LEAF_POINTS);
        i32 key = leaf[lane];
        for (u32 find = 0; find < found; find++) {
            if (!(finds[find].queries >> child & 1))
                continue;
            spot pick = room->picks[find];
            key = min(key, tree_distance(layout, tree, &own, &pick));
        }
        leaf[lane] = key;
    }
    CREW_WAIT();
    return touched;
}

/* Gives the node the priorities of the leaves that have changed, and its parent the highest. */
INLINE void renew_tops(record_layout layout, point_tree tree, SHARED lowering_room *room, u32 index,
                       u32 changed, GLOBAL const i32 *leaves, GLOBAL i32 *nodes) {
    EACH_POINT_OF (changed, child, lane)
        atomic_max(room->top_keys + child, TREE_LEAF(leaves, tree, child)[lane]);
    CREW_WAIT();
    EACH_POINT_OF (changed, child, lane) {
        u64 own = lane_priority(TREE_LEAF(leaves, tree, child), LEAF_POINTS, lane);
        if (key_of(own) == room->top_keys[child])
            atomic_max(room->top_tags + child, (u32)own);
    }
    CREW_WAIT();
    EACH_IN_CREW (child, 0, changed ? FAN : 0) {
        if (changed >> child & 1)
            room->walk.priorities[child] =
                priority_of(room->top_keys[child], room->top_tags[child]);
        set_priority(TREE_NODE(nodes, tree, index), child, room->walk.priorities[child]);
    }
    CREW_WAIT();
    u64 top = 0;
    for (u32 child = 0; changed && child < FAN; child++)
        top = max(top, room->walk.priorities[child]);
    if (changed && CREW_LEADS)
        set_priority(TREE_NODE(nodes, tree, index / FAN), index % FAN, top);
}

/* Takes a pick's key away. `taken` gets the priorities' complements, in any order, and `tags` the
 * low halves of those. */
INLINE void take_pick(u64 priority, GLOBAL i32 *key, GLOBAL rounds_tally *tally, GLOBAL u64 *taken,
                      GLOBAL u32 *tags) {
    u32 place = atomic_inc(&tally->taken);
    taken[place] = ~priority;
    tags[place] = ~(u32)priority;
    *key = NO_KEY;
}

/* Each node looks for the picks that are near its leaves, and so writes to nothing but its own. */
INLINE void lower_to_picks(u32 group, record_layout layout, rounds_job job,
                           SHARED lowering_room *room, GLOBAL i32 *nodes, GLOBAL i32 *leaves,
                           GLOBAL const u32 *marks, GLOBAL const float *picks,
                           GLOBAL rounds_tally *tally, GLOBAL u64 *taken, GLOBAL u32 *tags) {
    point_tree tree = job.tree;
    u32 index = (1U << tree.depth) + group, changed = marks[index];
    GLOBAL const i32 *node = TREE_NODE(nodes, tree, index);
    GLOBAL const u32 *lanes = PICKED_LANES(PICKS(picks, tree, index), tree);
    leaves = TREE_LEAF(leaves, tree, first_leaf(tree, index));
    EACH_IN_CREW (child, 0, FAN) {
        room->walk.lows[child] = read_spot(layout, tree.parts, PLACES(node, FAN) + child, FAN);
        room->walk.highs[child] =
            read_spot(layout, tree.parts, HIGH_CORNERS(node, tree) + child, FAN);
        if (changed >> child & 1)
            take_pick(lane_priority(node, FAN, child),
                      TREE_LEAF(leaves, tree, child) + lanes[child], tally, taken, tags);
        room->top_keys[child] = NO_KEY;
        room->top_tags[child] = 0;
    }
    crew_walk walk = start_walk(start_queries(&room->walk, node, 1));
    while (is_walking(walk)) {
        u32 found = walk_step(layout, tree, &room->walk, nodes, marks, FIND_PICKS, &walk);
        changed |= lower_to_found(layout, tree, room, found, picks, leaves);
    }
    renew_tops(layout, tree, room, index, changed, leaves, nodes);
}

/* One work-group hands the priorities up from the lowest nodes' parents, and clears the marks. */
INLINE void raise_priorities(u32 group, record_layout layout, rounds_job job, SHARED u32 *room,
                             GLOBAL i32 *nodes, GLOBAL u32 *marks) {
    for (u32 first = (1U << job.tree.depth) / FAN; first; first /= FAN) {
        EACH_IN_CREW (node, first, 2 * first)
            set_priority(TREE_NODE(nodes, job.tree, node / FAN), node % FAN,
                         top_priority(TREE_NODE(nodes, job.tree, node), FAN));
        CREW_WAIT();
    }
    EACH_IN_CREW (node, 0, 2U << job.tree.depth)
        marks[node] = 0;
}

/* A point that was taken has its place in the sequence once nothing that is left is higher. */
INLINE void count_settled(u32 group, record_layout layout, rounds_job job, SHARED u32 *room,
                          GLOBAL const i32 *nodes, GLOBAL const u64 *taken,
                          GLOBAL rounds_tally *tally) {
    u64 top = top_priority(nodes, FAN);
    u32 count = 0, share = tally->taken / job.groups + 1;
    EACH_IN_CREW (index, group * share, MIN((group + 1) * share, tally->taken))
        count += ~taken[index] > top;
    if (count)
        atomic_add(&tally->settled, count);
    if (!group && CREW_LEADS)
        tally->top = top;
}
#endif
GROUP_KERNEL(pick_tops, rounds_job, picking_room, MAX_CREW, 4)
GROUP_KERNEL(lower_to_picks, rounds_job, lowering_room, MAX_CREW, 7)
GROUP_KERNEL(raise_priorities, rounds_job, u32, USUAL_GROUP, 2)
GROUP_KERNEL(count_settled, rounds_job, u32, MAX_CREW, 3)
