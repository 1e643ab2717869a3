/* Visiting the points within a distance, on the host. */
#ifndef BG_SPATIAL_BALL_H
#define BG_SPATIAL_BALL_H

#include "library/spatial/point_tree.h"

/* Gets a point's distance over the radius, squared, which is below 1. */
typedef void (*bg_ball_visitor)(void *state, double share2);

/* For a job on the C back end. The tree holds the usable ones of `points`, if there are any, and
 * has a frame that holds `centres` too. */
bg_point_tree bg_ball_tree(bg_job *job, const bg_points *points, const bg_points *centres);

void bg_visit_ball(const bg_point_tree *tree, uint32_t dimensions, const double *centre,
                   double radius, bg_ball_visitor visit, void *state);

#endif
