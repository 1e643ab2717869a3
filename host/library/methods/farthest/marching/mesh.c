#include "library/methods/farthest/marching/mesh.h"

#include "library/methods/farthest/marching/flat_faces.h"
#include "library/methods/farthest/marching/wedges.h"
#include "library/spatial/cloud.h"
#include "library/spatial/coincident.h"

#include <inttypes.h>

typedef struct mesh_call {
    bg_farthest_request request;
    bg_mesh mesh;
} mesh_call;

/* Turns `node_of` and `corners` from first vertices into nodes, which only vertices in use get. */
static void number_nodes(bg_terrain *terrain, u32 *corners, uint64_t count, bool *is_used) {
    for (uint64_t corner = 0; corner < 3 * count; corner++)
        is_used[corners[corner]] = true;
    for (u32 row = 0; row < terrain->elements; row++) {
        u32 first = terrain->node_of[row];
        if (is_used[row])
            terrain->element_of[terrain->node_of[row] = terrain->nodes++] = row;
        else
            terrain->node_of[row] = first < row ? terrain->node_of[first] : BG_NO_NODE;
    }
    for (uint64_t corner = 0; corner < 3 * count; corner++)
        corners[corner] = terrain->node_of[corners[corner]];
}

bg_node_mesh bg_lay_mesh(bg_job *job, const bg_mesh *mesh, bg_terrain *terrain) {
    uint64_t vertices = mesh->vertices.count;
    bg_check_row_count(job, MAX(vertices, mesh->triangle_count));
    *terrain = (bg_terrain){.elements = vertices,
                            .node_of = bg_scratch_new(job, vertices, sizeof(u32)),
                            .element_of = bg_scratch_new(job, vertices, sizeof(u32)),
                            .noun = "distinct vertices that belong to a triangle"};
    u32 *corners = bg_scratch_new(job, mesh->triangle_count, 3 * sizeof *corners);
    bool *is_used = bg_scratch_zeros(job, vertices, sizeof *is_used);
    bg_find_coincident(job, &mesh->vertices, terrain->node_of);
    for (uint64_t corner = 0; corner < 3 * mesh->triangle_count && bg_job_ok(job); corner++) {
        if (mesh->triangles[corner] < vertices)
            corners[corner] = terrain->node_of[mesh->triangles[corner]];
        else
            bg_job_fail(job, BG_ERROR_DATA,
                        "triangle %" PRIu64 " has vertex %u, but there are only %" PRIu64,
                        corner / 3, mesh->triangles[corner], vertices);
    }
    uint64_t count = bg_distinct_triangles(job, corners, mesh->triangle_count, false);
    if (!bg_job_ok(job))
        return (bg_node_mesh){0};
    number_nodes(terrain, corners, count, is_used);
    const bg_vector *places = bg_place_nodes(job, &mesh->vertices, terrain);
    bg_lay_wedges(job, places, corners, count, terrain);
    return (bg_node_mesh){places, corners, count};
}

void bg_march_on_mesh(bg_job *job, bg_farthest_request *request, bg_terrain *terrain,
                      bg_node_mesh laid) {
    const bg_arrival *arrivals = bg_march(job, request, terrain);
    if (!arrivals || !request->options.with_triangles)
        return;
    bg_farthest_result *result = request->result;
    bg_vector *places = bg_scratch_new(job, result->count, sizeof *places);
    u32 *corners = laid.corners;
    if (!places || !corners)
        return;
    for (uint64_t sample = 0; sample < result->count; sample++)
        places[sample] = laid.places[terrain->node_of[result->indices[sample]]];
    for (uint64_t corner = 0; corner < 3 * laid.triangle_count; corner++)
        corners[corner] = arrivals[corners[corner]].sample;
    uint64_t count = bg_distinct_triangles(job, corners, laid.triangle_count, true);
    result->triangle_count = bg_mend_flat_faces(job, places, corners, count);
    result->triangles = bg_farthest_allocate(job, result->triangle_count, 3 * sizeof *corners);
    if (result->triangles)
        memcpy(result->triangles, corners, result->triangle_count * 3 * sizeof *corners);
}

static void sample_mesh(bg_job *job, void *argument) {
    mesh_call *call = argument;
    bg_terrain terrain;
    bg_job_stage(job, "domain", 0.2);
    bg_march_on_mesh(job, &call->request, &terrain, bg_lay_mesh(job, &call->mesh, &terrain));
}

bg_status bg_farthest_mesh(bg_context *context, const bg_mesh *mesh,
                           const bg_farthest_options *options, bg_farthest_result **result,
                           bg_error *error) {
    mesh_call call;
    TRY(bg_farthest_open(&call.request, options, BG_TAKES_COSTS | BG_TAKES_TRIANGLES, result,
                         error));
    TRY(bg_mesh_check(mesh, &call.mesh, error));
    return bg_farthest_run(context, 0, sample_mesh, &call.request, result, error);
}
