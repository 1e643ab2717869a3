/* The band of a cloud: the cells of a sparse grid that hold points. Each is a node, whose element
 * is the point nearest to its centre. */
#ifndef BG_FARTHEST_MARCHING_BAND_H
#define BG_FARTHEST_MARCHING_BAND_H

#include "library/methods/farthest/marching/triangles.h"

/* Sets the terrain's nodes and elements. A kept row stands for its cell. */
void bg_find_band(bg_job *job, const bg_points *points, const bg_farthest_options *options,
                  bg_terrain *terrain);

#endif
