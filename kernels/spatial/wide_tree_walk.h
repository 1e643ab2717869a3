/* A work-group's walk through the tree of wide_tree.h, for a query from each leaf of one node.
 *
 * Each step takes a few waiting nodes of the deepest level that has any, with a work-item for each
 * of their children. So no level's list is ever longer than one step can make it. */
#ifndef BG_KERNELS_SPATIAL_WIDE_TREE_WALK_H
#define BG_KERNELS_SPATIAL_WIDE_TREE_WALK_H

#include "kernels/core/crew.h"
#include "kernels/spatial/wide_tree.h"

#if GPU_SHAPE
enum { MOST_LISTED = MAX_CREW, NODES_A_STEP = MOST_LISTED / FAN };

/* The first ends each query that could lower a key of a higher priority than its own. The second
 * lists the marked leaves that are nearer to a query than its key. */
enum { FIND_HIGHER, FIND_PICKS };

typedef struct walk_entry {
    u32 index;   /* of a node; a leaf is numbered as if it were one */
    u32 queries; /* a bit for each that reaches it */
} walk_entry;

typedef struct walk_room {
    spot lows[FAN], highs[FAN]; /* of the queries */
    u64 priorities[FAN];
    u32 queries;                                        /* a bit for each that goes on */
    u32 listed;                                         /* entries, in all */
    walk_entry lists[MAX_NODE_LEVELS + 1][MOST_LISTED]; /* the last is of leaves */
} walk_room;

/* The whole crew has the same. */
typedef struct crew_walk {
    u64 waiting; /* a byte for the length of each level's list, the lowest for `level` */
    u32 level, queries, listed;
} crew_walk;

/* There is a query for each lane of the node with at least that key. Returns a bit for each. */
INLINE u32 start_queries(SHARED walk_room *room, GLOBAL const i32 *node, i32 least) {
    EACH_IN_CREW (child, 0, FAN) {
        room->priorities[child] = lane_priority(node, FAN, child);
        if (!child) {
            walk_entry root = {0, ~0U};
            room->lists[0][0] = root;
            room->listed = room->queries = 0;
        }
    }
    CREW_WAIT();
    EACH_IN_CREW (child, 0, FAN)
        atomic_or(&room->queries, (u32)(key_of(room->priorities[child]) >= least) << child);
    CREW_WAIT();
    return room->queries;
}

INLINE crew_walk start_walk(u32 queries) {
    crew_walk walk = {1, 0, queries, 0};
    return walk;
}

INLINE bool is_walking(crew_walk walk) {
    return walk.waiting && walk.queries;
}

INLINE u32 lowest_level(point_tree tree) {
    return tree.depth / FAN_BITS + 1;
}

INLINE SHARED const walk_entry *found_leaves(point_tree tree, SHARED const walk_room *room) {
    return room->lists[lowest_level(tree) + 1];
}

/* Those of the queries that reach a lane of a node. */
INLINE u32 queries_reaching(record_layout layout, point_tree tree, SHARED const walk_room *room,
                            u32 purpose, GLOBAL const i32 *node, u32 lane, u32 queries) {
    spot low = read_spot(layout, tree.parts, PLACES(node, FAN) + lane, FAN);
    spot high = read_spot(layout, tree.parts, HIGH_CORNERS(node, tree) + lane, FAN);
    u64 priority = purpose == FIND_HIGHER ? lane_priority(node, FAN, lane) : 0;
    u32 reaching = 0;
    for (; queries; queries &= queries - 1) {
        u32 query = trailing_zeros(queries);
        spot from = room->lows[query], to = room->highs[query];
        i32 distance = box_distance(layout, tree, &low, &high, &from, &to);
        u64 own = room->priorities[query];
        bool reaches = purpose == FIND_HIGHER ? (distance < key_of(priority)) & (priority > own)
                                              : distance < key_of(own);
        reaching |= (u32)reaches << query;
    }
    return reaching;
}

/* Returns how many leaves it has put in found_leaves. */
INLINE u32 walk_step(record_layout layout, point_tree tree, SHARED walk_room *room,
                     GLOBAL const i32 *nodes, GLOBAL const u32 *marks, u32 purpose,
                     crew_walk *walk) {
    for (; !(u8)walk->waiting; walk->waiting >>= 8)
        walk->level--;
    u32 taken = MIN((u8)walk->waiting, (u32)NODES_A_STEP);
    bool is_lowest = walk->level == lowest_level(tree);
    walk->waiting -= taken;
    EACH_IN_CREW (child, 0, taken * FAN) {
        walk_entry parent = room->lists[walk->level][(u8)walk->waiting + child / FAN];
        u32 lane = child % FAN;
        u32 queries =
            queries_reaching(layout, tree, room, purpose, TREE_NODE(nodes, tree, parent.index),
                             lane, parent.queries & walk->queries);
        bool is_wanted = purpose == FIND_HIGHER || marks[parent.index] >> lane & 1;
        walk_entry own = {FAN * parent.index + lane, queries};
        if (queries && is_lowest && purpose == FIND_HIGHER)
            atomic_and(&room->queries, ~queries);
        else if (queries && is_wanted)
            room->lists[walk->level + 1][atomic_inc(&room->listed) - walk->listed] = own;
    }
    CREW_WAIT();
    u32 found = room->listed - walk->listed;
    walk->listed += found;
    walk->queries = room->queries;
    CREW_WAIT();
    walk->waiting = is_lowest ? walk->waiting : walk->waiting << 8 | found;
    walk->level += !is_lowest;
    return is_lowest ? found : 0;
}
#endif

#endif
