/* The exact nearest sites of each query. A site's key falls with its row, so that a node knows the
 * lowest row below it. A find is a squared distance above a row. */
#include "kernels/spatial/wide_tree.h"

enum { MAX_FINDS = 16 };

#define NO_FIND (~(u64)0)

typedef struct nearest_job {
    point_tree tree;
    u32 count;        /* finds a query */
    u32 queries;      /* in each channel */
    u32 first_query;  /* the row of this launch's first */
    u32 earlier_only; /* a query finds only rows below its own */
} nearest_job;

/* A key from a row, and back. No key gives a row above all others. */
INLINE u32 flip_row(u32 row) {
    return 0x7fffffffU - 1 - row;
}

INLINE void find_in_leaf(record_layout layout, const nearest_job *job, GLOBAL const i32 *leaf,
                         const spot *query, u32 row_limit, u64 *finds) {
    i32 distances[LEAF_POINTS];
    leaf_distances(layout, job->tree, leaf, query, distances);
    u32 limit = (u32)(finds[job->count - 1] >> 32), near = 0;
    if (job->count == 1) {
        EACH_LANE (lane, LEAF_POINTS) {
            u32 distance = (u32)distances[lane] | (flip_row((u32)leaf[lane]) < row_limit ? 0 : ~0U);
            limit = MIN(limit, distance);
        }
    }
    EACH_LANE (lane, LEAF_POINTS)
        near |= (u32)(((u32)distances[lane] <= limit) & (flip_row((u32)leaf[lane]) < row_limit))
                << lane;
    for (; near; near &= near - 1) {
        u32 lane = trailing_zeros(near), place = job->count - 1;
        u64 found = (u64)distances[lane] << 32 | flip_row((u32)leaf[lane]);
        if (found > finds[place])
            continue;
        for (; place && finds[place - 1] > found; place--)
            finds[place] = finds[place - 1];
        finds[place] = found;
    }
}

/* Each child's distance, rounded down, above its lane; all ones for one that has nothing to find.
 */
INLINE void rank_children(record_layout layout, point_tree tree, GLOBAL const i32 *node,
                          const spot *query, u32 row_limit, u32 *ranks) {
    i32 distances[FAN];
    node_distances(layout, tree, node, query, distances);
    EACH_LANE (lane, FAN)
        ranks[lane] = ((u32)distances[lane] & ~(u32)(FAN - 1)) | lane |
                      (flip_row((u32)node[lane]) < row_limit ? 0 : ~0U);
}

INLINE u32 least_rank_from(const u32 *ranks, u32 least) {
    u32 next = ~0U;
    EACH_LANE (lane, FAN) {
        u32 rank = ranks[lane] | (ranks[lane] < least ? ~0U : 0);
        next = MIN(next, rank);
    }
    return next;
}

/* Visits the children of each node nearest first. */
INLINE void search_nearest(record_layout layout, const nearest_job *job, GLOBAL const i32 *nodes,
                           GLOBAL const i32 *leaves, const spot *query, u32 row_limit, u64 *finds) {
    u32 ranks[MAX_NODE_LEVELS][FAN], node = 0, level = 0, least = 0;
    for (u32 index = 0; index < job->count; index++)
        finds[index] = NO_FIND;
    rank_children(layout, job->tree, nodes, query, row_limit, ranks[0]);
    for (;;) {
        u32 rank = least_rank_from(ranks[level], least), lane = rank % FAN;
        u64 bound = (u64)(rank - lane) << 32, worst = finds[job->count - 1];
        if (rank == ~0U || bound > worst) {
            if (!level)
                return;
            least = ranks[--level][node % FAN] + 1;
            node /= FAN;
            continue;
        }
        least = rank + 1;
        if ((bound | flip_row((u32)TREE_NODE(nodes, job->tree, node)[lane])) > worst)
            continue;
        if (has_leaves(job->tree, node)) {
            find_in_leaf(layout, job,
                         TREE_LEAF(leaves, job->tree, first_leaf(job->tree, node) + lane), query,
                         row_limit, finds);
            continue;
        }
        node = FAN * node + lane;
        least = 0;
        rank_children(layout, job->tree, TREE_NODE(nodes, job->tree, node), query, row_limit,
                      ranks[++level]);
    }
}

INLINE void find_nearest_sites(u32 item, record_layout layout, nearest_job job,
                               GLOBAL const i32 *nodes, GLOBAL const i32 *leaves,
                               GLOBAL const float *queries, GLOBAL u64 *all_finds) {
    spot query = read_spot(layout, job.tree.parts, queries + item, job.queries);
    u64 finds[MAX_FINDS];
    search_nearest(layout, &job, nodes, leaves, &query,
                   job.earlier_only ? job.first_query + item : flip_row((u32)NO_KEY), finds);
    for (u32 index = 0; index < job.count; index++)
        all_finds[(size_t)index * job.queries + item] = finds[index];
}
ITEM_KERNEL(find_nearest_sites, nearest_job, 4)
