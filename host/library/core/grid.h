/* Reading a caller's grid. */
#ifndef BG_CORE_GRID_H
#define BG_CORE_GRID_H

#include "library/core/points.h"

enum { BG_MAX_GRID_NODES = 1 << 30, BG_MAX_FIELD_DIMENSIONS = 6 };

typedef struct bg_lattice {
    uint32_t dimensions, nodes;
    uint32_t shape[BG_MAX_DIMENSIONS], strides[BG_MAX_DIMENSIONS]; /* 1 beyond the dimensions */
    double low[BG_MAX_DIMENSIONS], steps[BG_MAX_DIMENSIONS];       /* no step along one node */
} bg_lattice;

bg_status bg_grid_check(const bg_grid *grid, uint32_t most_dimensions, bg_lattice *checked,
                        bg_error *error);

/* Checks values that must have a row for each node. */
bg_status bg_grid_check_values(const bg_lattice *grid, const bg_values *values, bg_values *checked,
                               bg_error *error);

static inline uint32_t bg_grid_index(const bg_lattice *grid, uint32_t node, uint32_t axis) {
    return node / grid->strides[axis] % grid->shape[axis];
}

/* Reads values, `stride` apart, between the nodes by a line along each axis. A place beyond the
 * grid counts as on its edge. */
double bg_grid_read(const bg_lattice *grid, const double *values, size_t stride,
                    const double *place);

static inline double bg_grid_place(const bg_lattice *grid, uint32_t node, uint32_t axis) {
    return grid->low[axis] + bg_grid_index(grid, node, axis) * grid->steps[axis];
}

/* Of a grid that has passed the check. */
static inline uint64_t bg_grid_nodes(const bg_grid *grid) {
    uint64_t nodes = 1;
    for (uint32_t axis = 0; axis < grid->dimensions; axis++)
        nodes *= grid->shape[axis];
    return nodes;
}

#endif
