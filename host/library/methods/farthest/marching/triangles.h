/* Triangles over nodes, and the nodes' places. */
#ifndef BG_FARTHEST_MARCHING_TRIANGLES_H
#define BG_FARTHEST_MARCHING_TRIANGLES_H

#include "library/core/points.h"
#include "library/methods/farthest/marching/front.h"

typedef struct bg_vector {
    double x, y, z;
} bg_vector;

static inline bg_vector bg_way(bg_vector from, bg_vector to) {
    return (bg_vector){to.x - from.x, to.y - from.y, to.z - from.z};
}

static inline double bg_dot(bg_vector a, bg_vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

/* The place of each node's element, scaled so that the largest offset is about 1. Sets the
 * terrain's unit. */
bg_vector *bg_place_nodes(bg_job *job, const bg_points *points, bg_terrain *terrain);

/* Drops triangles that have a corner twice or BG_NO_NODE, and keeps one of those that have the same
 * corners, in their order. With `cancel`, two of opposite winding remove each other. Returns how
 * many are left. */
uint64_t bg_distinct_triangles(bg_job *job, u32 *corners, uint64_t count, bool cancel);

/* Turns `starts[1 + list]`, the length of each of `lists` lists, into where that list starts.
 * Filling a list with `starts[1 + list]++` then leaves it between `starts[list]` and `starts[list +
 * 1]`. Returns the sum of the lengths. */
uint64_t bg_open_lists(uint64_t *starts, u32 lists);

#endif
