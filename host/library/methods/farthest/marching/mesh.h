/* Geodesic farthest points of a triangle mesh. */
#ifndef BG_FARTHEST_MARCHING_MESH_H
#define BG_FARTHEST_MARCHING_MESH_H

#include "library/methods/farthest/marching/triangles.h"

/* Makes the vertices of a mesh the elements and nodes of `terrain`, and leaves its distinct
 * triangles over those nodes in the job's memory. */
u32 *bg_lay_mesh(bg_job *job, const bg_mesh *mesh, bg_terrain *terrain, uint64_t *triangle_count);

/* Marches, and adds the dual triangles if they are asked for. Uses `corners` up. */
void bg_march_on_mesh(bg_job *job, bg_farthest_request *request, bg_terrain *terrain, u32 *corners,
                      uint64_t triangle_count);

#endif
