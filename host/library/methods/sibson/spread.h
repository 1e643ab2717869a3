/* The sums of discrete Sibson interpolation, given each node's ball and value. */
#ifndef BG_SIBSON_SPREAD_H
#define BG_SIBSON_SPREAD_H

#include "library/core/grid.h"
#include "library/jobs/buffer.h"

/* Each node's nearest site, and the squared distance to it. */
typedef struct bg_node_sites {
    u32 *rows;
    double *distances2;
} bg_node_sites;

/* Writes each node's mean, `stride` values apart. `values` has one for each site; those that no
 * node is nearest to are not read. */
void bg_spread_values(bg_job *job, const bg_lattice *grid, bg_node_sites nearest,
                      const double *values, double *field, size_t stride);

#endif
