/* Geodesic farthest points of a cloud that lies on a surface.
 *
 * Fronts march from cell to cell of the band, with no triangles: any two linked cells that a front
 * has passed are a wedge through which it can reach a third. */
#include "library/methods/farthest/marching/band.h"

#include "library/spatial/nearest.h"

/* Two cells are linked if each is among this many nearest of the other, or one among the few
 * nearest. The long reach of a cell at a border is not returned, and so does not bridge a gap. */
enum { NEAR_CELLS = 12, NEAREST_CELLS = 5, FOUND_CELLS = NEAR_CELLS + 1 };

typedef struct surface_call {
    bg_farthest_request request;
    bg_points points;
} surface_call;

typedef struct web {
    const bg_vector *places;
    uint64_t *starts;
    u32 *links; /* NULL while they are counted */
} web;

static void add_link(web *self, u32 from, u32 to) {
    uint64_t place = self->starts[1 + from]++;
    if (self->links)
        self->links[place] = to;
}

static void add_links(web *self, const int64_t *nearest, u32 nodes) {
    for (u32 node = 0; node < nodes; node++) {
        for (size_t rank = 0; rank < FOUND_CELLS; rank++) {
            int64_t other = nearest[(size_t)node * FOUND_CELLS + rank];
            bool is_mutual = false;
            if (other < 0 || other == node)
                continue;
            for (size_t back = 0; back < FOUND_CELLS; back++)
                is_mutual |= nearest[(size_t)other * FOUND_CELLS + back] == node;
            if (is_mutual || rank <= NEAREST_CELLS)
                add_link(self, node, (u32)other);
            if (!is_mutual && rank <= NEAREST_CELLS)
                add_link(self, (u32)other, node);
        }
    }
}

static void link_cells(bg_job *job, web *self, u32 nodes) {
    bg_points places = bg_packed_points(self->places, nodes, 3);
    self->starts = bg_scratch_zeros(job, nodes + 1, sizeof *self->starts);
    int64_t *nearest = bg_scratch_new(job, nodes, FOUND_CELLS * sizeof *nearest);
    bg_find_nearest(job,
                    &(bg_nearest_query){places, places, .count = FOUND_CELLS, .rows = nearest});
    if (!bg_job_ok(job))
        return;
    add_links(self, nearest, nodes);
    self->links = bg_scratch_new(job, bg_open_lists(self->starts, nodes), sizeof *self->links);
    if (self->links)
        add_links(self, nearest, nodes);
    bg_scratch_free(job, nearest);
}

static double delay_to(const bg_front *front, const web *self, u32 node, u32 target, float time,
                       double cost) {
    bg_vector own = bg_way(self->places[target], self->places[node]);
    double own2 = bg_dot(own, own), delay = cost * sqrt(own2);
    for (uint64_t place = self->starts[target]; place < self->starts[target + 1]; place++) {
        u32 second = self->links[place];
        if (!bg_front_passed(front, second, time))
            continue;
        bg_vector other = bg_way(self->places[target], self->places[second]);
        double across = bg_cross_wedge(own2, bg_dot(other, other), bg_dot(own, other),
                                       time - front->arrivals[second].time, cost);
        delay = MIN(delay, across);
    }
    return MAX(delay, 0);
}

static void spread_over_web(bg_front *front, const bg_terrain *terrain, u32 node, float time) {
    const web *self = terrain->layout;
    for (uint64_t place = self->starts[node]; place < self->starts[node + 1]; place++) {
        u32 target = self->links[place];
        if (front->arrivals[target].time > time)
            bg_front_offer(
                front, target,
                (float)(time + delay_to(front, self, node, target, time, terrain->costs[target])));
    }
}

static void sample_surface(bg_job *job, void *argument) {
    surface_call *call = argument;
    bg_terrain terrain;
    bg_job_stage(job, "domain", 0.3);
    bg_find_band(job, &call->points, &call->request.options, &terrain);
    web self = {.places = bg_place_nodes(job, &call->points, &terrain)};
    link_cells(job, &self, terrain.nodes);
    terrain.spread = spread_over_web;
    terrain.layout = &self;
    bg_march(job, &call->request, &terrain);
}

bg_status bg_farthest_surface(bg_context *context, const bg_points *points,
                              const bg_farthest_options *options, bg_farthest_result **result,
                              bg_error *error) {
    surface_call call;
    TRY(bg_farthest_open(&call.request, options, BG_TAKES_COSTS | BG_TAKES_CELL_SIZE, result,
                         error));
    TRY(bg_points_check(points, &call.points, error));
    if (points->dimensions != 2 && points->dimensions != 3)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "a surface needs points in 2 or 3 dimensions");
    return bg_farthest_run(context, 0, sample_surface, &call.request, result, error);
}
