/* The exact search for the nearest sites. */
#ifndef BG_SPATIAL_NEAREST_H
#define BG_SPATIAL_NEAREST_H

#include "library/spatial/point_tree.h"

enum { BG_COST_PER_QUERY = 1500 };

typedef struct bg_nearest_query {
    bg_points sites, queries;    /* both checked */
    const bg_float_frame *frame; /* one that holds both; NULL to fit one */
    uint32_t count;
    bool earlier_only; /* a query finds only rows below its own */

    /* `count` for each query. Any may be NULL. Where nothing is found they are -1 and infinite. */
    int64_t *rows;
    double *distances;
    i32 *keys;
} bg_nearest_query;

/* Sets the job's layout. Its program must hold nearest.cl, wide_tree_build.cl and the partition. */
void bg_find_nearest(bg_job *job, const bg_nearest_query *query);

/* Its two steps. The search reads neither the query's sites nor its frame. */
bg_point_tree bg_site_tree_build(bg_job *job, const bg_framed *sites, const bg_float_frame *frame);
void bg_site_tree_search(bg_job *job, const bg_point_tree *tree, const bg_nearest_query *query);

/* The coordinates of the listed rows, packed as doubles in the job's memory. */
bg_points bg_gather_points(bg_job *job, const bg_points *points, const uint64_t *rows,
                           uint64_t count);

#endif
