/* The raster that an interpolation is summed over. docs/fields.md says how it is chosen. */
#ifndef BG_SIBSON_RASTER_H
#define BG_SIBSON_RASTER_H

#include "library/methods/sibson/sites.h"

/* The places that are asked for, in the sites' own units. */
typedef struct bg_asked {
    bg_survey bounds;
    double step; /* about how far apart they are; zero for one place */
    uint64_t refine;
    const int64_t *closest; /* site, or -1, for each of `count` places */
    uint64_t count;
} bg_asked;

/* These are for the sites whose value is not NaN. */
bool bg_grid_serves_as_raster(const bg_sites *sites, const double *values);
bg_lattice bg_plan_raster(bg_job *job, const bg_sites *sites, const double *values,
                          const bg_asked *asked);

#endif
