/* The interpolation on a coarse raster of the whole globe, for places that are far from any site. A
 * flat map cannot hold all that reaches those. */
#ifndef BG_SIBSON_GLOBE_RASTER_H
#define BG_SIBSON_GLOBE_RASTER_H

#include "library/core/grid.h"
#include "library/jobs/buffer.h"

/* Returns the raster's values, which the job owns. `sites` are places on the globe. */
const double *bg_sum_on_globe(bg_job *job, bg_points sites, const double *values);

double bg_read_on_globe(const double *summed, double longitude, double latitude);

#endif
