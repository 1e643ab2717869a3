/* Interpolating the values of sites at the nodes of a grid, or at any places. */
#ifndef BG_SIBSON_INTERPOLATE_H
#define BG_SIBSON_INTERPOLATE_H

#include "library/core/grid.h"
#include "library/methods/sibson/sites.h"

typedef struct bg_interpolation {
    bg_points points;
    bg_values values;
    bg_lattice grid;  /* with `places`, it only gives the origin and the units */
    bg_points places; /* they have no dimensions if the grid's nodes are asked for */
    bg_reconstruct_options options;
    double *field;
} bg_interpolation;

static inline uint64_t bg_count_asked(const bg_interpolation *call) {
    return call->places.dimensions ? call->places.count : call->grid.nodes;
}

/* `share` of the way from one value to the other, and never beyond either. */
static inline double bg_blend(double from, double to, double share) {
    return fmin(fmax(share * to + (1 - share) * from, MIN(from, to)), MAX(from, to));
}

/* Reads one of the places or nodes, and tells whether it is usable. */
bool bg_read_asked(const bg_interpolation *call, uint64_t index, double *place);

/* The bounds of some points, as a grid that has no nodes. */
bg_lattice bg_lattice_around(const bg_points *points);

/* Gives the first row at each place the mean of the values there, and the others NaN. Returns
 * whether other rows have a value than in the column before. `counts` is room for one a site. */
bool bg_average_sites(const bg_interpolation *call, const bg_sites *sites, u32 column, u32 *counts,
                      double *means);

void bg_interpolate(bg_job *job, const bg_interpolation *call);

/* The same where the axes are longitude and latitude. */
void bg_interpolate_on_globe(bg_job *job, const bg_interpolation *call);

#endif
