/* Fast marching on a regular grid, with the first-order upwind scheme of Rouy and Tourin. */
#include "library/core/grid.h"
#include "library/core/elementary.h"
#include "library/methods/farthest/marching/front.h"

enum { MAX_GRID_AXES = 3 };

typedef struct grid_call {
    bg_farthest_request request;
    bg_lattice grid;
} grid_call;

/* The axes that have several nodes. A border of nodes outside the domain spares all bounds checks.
 */
typedef struct stencil {
    u32 axes, strides[MAX_GRID_AXES];
    double weights[MAX_GRID_AXES]; /* over the squared steps */
} stencil;

/* Solves sum(weight * (delay + lead)^2) = cost^2 over the axes that the front has come along. */
INLINE float arrive(const bg_front *front, const stencil *self, u32 axes, u32 node, float time,
                    double cost) {
    double weights = 0, leads = 0, squares = 0;
    for (u32 axis = 0; axis < axes; axis++) {
        u32 before = node - self->strides[axis], after = node + self->strides[axis];
        float one = bg_front_passed(front, before, time) ? time - front->arrivals[before].time : -1;
        float other = bg_front_passed(front, after, time) ? time - front->arrivals[after].time : -1;
        double lead = MAX(one, other), weight = self->weights[axis] * (lead >= 0);
        weights += weight;
        leads += weight * lead;
        squares += weight * lead * lead;
    }
    double square = leads * leads - weights * (squares - cost * cost);
    double delay = (sqrt(MAX(square, 0)) - leads) / weights;
    return (float)(time + MAX(delay, 0));
}

INLINE void spread_along(bg_front *front, const bg_terrain *terrain, u32 axes, u32 node,
                         float time) {
    const stencil *self = terrain->layout;
    for (u32 side = 0; side < 2 * axes; side++) {
        u32 next = side % 2 ? node + self->strides[side / 2] : node - self->strides[side / 2];
        if (front->arrivals[next].time > time)
            bg_front_offer(front, next,
                           arrive(front, self, axes, next, time, terrain->costs[next]));
    }
}

static void spread_in_grid(bg_front *front, const bg_terrain *terrain, u32 node, float time) {
    u32 axes = ((const stencil *)terrain->layout)->axes;
    if (axes == 2)
        spread_along(front, terrain, 2, node, time);
    else
        spread_along(front, terrain, axes, node, time);
}

static void number_nodes(const bg_lattice *grid, const u32 *strides, bg_terrain *terrain) {
    memset(terrain->element_of, 0xff, terrain->nodes * sizeof(u32));
    for (u32 element = 0, x = 1; x <= grid->shape[0]; x++) {
        for (u32 y = 1; y <= grid->shape[1]; y++) {
            for (u32 z = 1; z <= grid->shape[2]; z++, element++) {
                terrain->node_of[element] = x * strides[0] + y * strides[1] + z * strides[2];
                terrain->element_of[terrain->node_of[element]] = element;
            }
        }
    }
}

static void sample_grid(bg_job *job, void *argument) {
    grid_call *call = argument;
    const bg_lattice *grid = &call->grid;
    stencil self = {0};
    double longest = fmax(fmax(grid->steps[0], grid->steps[1]), grid->steps[2]);
    u32 strides[MAX_GRID_AXES] = {0};
    uint64_t nodes = 1;
    bg_job_stage(job, "domain", 0.05);
    for (u32 axis = MAX_GRID_AXES; axis-- > 0;) {
        if (grid->shape[axis] == 1)
            continue;
        self.strides[self.axes] = strides[axis] = (u32)nodes;
        self.weights[self.axes++] = bg_square(fmin(longest / grid->steps[axis], 1e6));
        nodes *= grid->shape[axis] + 2;
    }
    if (nodes > INT32_MAX)
        bg_job_fail(job, BG_ERROR_DATA, "the grid is too large to march through");
    bg_terrain terrain = {.spread = spread_in_grid,
                          .layout = &self,
                          .nodes = (u32)nodes,
                          .elements = grid->nodes,
                          .node_of = bg_scratch_new(job, grid->nodes, sizeof(u32)),
                          .element_of = bg_scratch_new(job, nodes, sizeof(u32)),
                          .noun = "nodes",
                          .unit = longest > 0 ? longest : 1};
    if (bg_job_ok(job))
        number_nodes(grid, strides, &terrain);
    bg_march(job, &call->request, &terrain);
}

bg_status bg_farthest_grid(bg_context *context, const bg_grid *grid,
                           const bg_farthest_options *options, bg_farthest_result **result,
                           bg_error *error) {
    grid_call call;
    TRY(bg_farthest_open(&call.request, options, BG_TAKES_COSTS, result, error));
    TRY(bg_grid_check(grid, MAX_GRID_AXES, &call.grid, error));
    return bg_farthest_run(context, 0, sample_grid, &call.request, result, error);
}
