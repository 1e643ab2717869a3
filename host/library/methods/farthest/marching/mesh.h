/* Geodesic farthest points of a triangle mesh. */
#ifndef BG_FARTHEST_MARCHING_MESH_H
#define BG_FARTHEST_MARCHING_MESH_H

#include "library/methods/farthest/marching/triangles.h"

/* In the job's memory. */
typedef struct bg_node_mesh {
    const bg_vector *places; /* of the nodes */
    u32 *corners;            /* the distinct triangles over them */
    uint64_t triangle_count;
} bg_node_mesh;

/* Makes the vertices of a mesh the elements and nodes of `terrain`. */
bg_node_mesh bg_lay_mesh(bg_job *job, const bg_mesh *mesh, bg_terrain *terrain);

/* Marches, and adds the dual triangles if they are asked for. Uses the mesh's corners up. */
void bg_march_on_mesh(bg_job *job, bg_farthest_request *request, bg_terrain *terrain,
                      bg_node_mesh laid);

#endif
