/* Cutting one polygon into triangles. */
#ifndef BG_FORMATS_COMMON_EARS_H
#define BG_FORMATS_COMMON_EARS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct ring_corner {
    double x, y; /* in the polygon's plane, where it runs counter-clockwise */
    uint32_t previous, next;
    bool is_cut, is_dent;
} ring_corner;

/* `ring` and `dents` are working memory, with an element for each corner of the largest polygon. */
typedef struct ear_cutter {
    const double *positions; /* x, y and z of each vertex */
    ring_corner *ring;
    uint32_t *dents;
} ear_cutter;

/* Writes `count - 2` triangles, at least one, as places in `vertices`, and returns their end. They
 * cover the polygon exactly unless it crosses itself. A strictly convex polygon becomes a fan
 * around its first corner. */
uint32_t *ears_cut(const ear_cutter *cutter, const uint32_t *vertices, uint32_t count,
                   uint32_t *triangles);

#endif
