/* Geodesic farthest points of an implicit surface.
 *
 * The band is the cells that the surface passes through, and each has one point on it. The four
 * cells around an edge that the surface crosses make two triangles, which fronts then march over.
 */
#include "library/core/grid.h"
#include "library/methods/farthest/marching/mesh.h"

typedef struct level_call {
    bg_farthest_request request;
    bg_lattice grid;
    bg_values values;
    double level;
} level_call;

typedef struct band {
    const level_call *call;
    u32 count, *cells; /* rising */
    bg_vector *points;
    u32 *triangles;
    uint64_t triangle_count;
} band;

enum { PROJECTION_STEPS = 3 };

static double height_at(const level_call *call, u32 node) {
    return bg_value_at(&call->values, node, 0) - call->level;
}

/* Bit `axis` of a corner's number says which end of that axis it is at. */
static bool read_cell(const level_call *call, u32 cell, double heights[8]) {
    const u32 *strides = call->grid.strides;
    u32 inside = 0;
    double poison = 0;
    for (u32 corner = 0; corner < 8; corner++) {
        heights[corner] = height_at(call, cell + (corner & 1) * strides[0] +
                                              (corner >> 1 & 1) * strides[1] + (corner >> 2));
        inside += heights[corner] < 0;
        poison += 0 * heights[corner];
    }
    return inside % 8 && poison == 0;
}

/* Counts the band's cells, and lists them if there is room for that. */
static void find_cells(bg_job *job, band *self) {
    const bg_lattice *grid = &self->call->grid;
    self->count = 0;
    for (u32 x = 0; x + 1 < grid->shape[0] && bg_job_ok(job); x++) {
        bg_job_progress(job, (double)x / grid->shape[0]);
        for (u32 y = 0; y + 1 < grid->shape[1]; y++) {
            for (u32 z = 0, cell = x * grid->strides[0] + y * grid->strides[1];
                 z + 1 < grid->shape[2]; z++, cell++) {
                double heights[8];
                if (!read_cell(self->call, cell, heights))
                    continue;
                if (self->cells)
                    self->cells[self->count] = cell;
                self->count++;
            }
        }
    }
}

static void average_crossings(const double heights[8], double place[3]) {
    double count = 0, sums[3] = {0};
    for (u32 edge = 0; edge < 24; edge++) {
        u32 corner = edge / 3, along = edge % 3, other = corner | 1 << along;
        if ((heights[corner] < 0) == (heights[other] < 0))
            continue;
        for (u32 axis = 0; axis < 3; axis++)
            sums[axis] += axis == along ? heights[corner] / (heights[corner] - heights[other])
                                        : corner >> axis & 1;
        count++;
    }
    for (u32 axis = 0; axis < 3; axis++)
        place[axis] = sums[axis] / count;
}

/* One step of Newton's method towards the zero of the trilinear interpolant, within the cell. */
static void project(const double heights[8], double place[3]) {
    double height = 0, slopes[3] = {0};
    for (u32 corner = 0; corner < 8; corner++) {
        double weights[3];
        for (u32 axis = 0; axis < 3; axis++)
            weights[axis] = corner >> axis & 1 ? place[axis] : 1 - place[axis];
        height += heights[corner] * weights[0] * weights[1] * weights[2];
        for (u32 axis = 0; axis < 3; axis++)
            slopes[axis] += (corner >> axis & 1 ? 1 : -1) * heights[corner] *
                            weights[(axis + 1) % 3] * weights[(axis + 2) % 3];
    }
    double step = height / (slopes[0] * slopes[0] + slopes[1] * slopes[1] + slopes[2] * slopes[2]);
    for (u32 axis = 0; isfinite(step) && axis < 3; axis++)
        place[axis] = fmin(fmax(place[axis] - step * slopes[axis], 0), 1);
}

static bg_vector point_in(const level_call *call, u32 cell) {
    double heights[8], place[3];
    read_cell(call, cell, heights);
    average_crossings(heights, place);
    for (int step = 0; step < PROJECTION_STEPS; step++)
        project(heights, place);
    for (u32 axis = 0; axis < 3; axis++)
        place[axis] =
            call->grid.low[axis] +
            (bg_grid_index(&call->grid, cell, axis) + place[axis]) * call->grid.steps[axis];
    return (bg_vector){place[0], place[1], place[2]};
}

/* A cell's place in the band, or BG_NO_NODE. */
static u32 find_cell(const band *self, u32 cell) {
    u32 first = 0;
    for (u32 length = self->count; length > 1; length -= length / 2)
        first += self->cells[first + length / 2] <= cell ? length / 2 : 0;
    return self->cells[first] == cell ? first : BG_NO_NODE;
}

/* Around the edge that leaves a cell's lowest corner along `axis`, facing the higher values. */
static void add_quad(band *self, u32 index, u32 axis) {
    const bg_lattice *grid = &self->call->grid;
    u32 cell = self->cells[index], second = (axis + 1) % 3, third = (axis + 2) % 3;
    bool rises = height_at(self->call, cell) < 0;
    if (rises == (height_at(self->call, cell + grid->strides[axis]) < 0) ||
        !bg_grid_index(grid, cell, second) || !bg_grid_index(grid, cell, third))
        return;
    u32 one = grid->strides[rises ? second : third], other = grid->strides[rises ? third : second];
    u32 ring[] = {index, find_cell(self, cell - one), find_cell(self, cell - one - other),
                  find_cell(self, cell - other)};
    if (ring[1] == BG_NO_NODE || ring[2] == BG_NO_NODE || ring[3] == BG_NO_NODE)
        return;
    bg_vector even = bg_way(self->points[ring[0]], self->points[ring[2]]),
              odd = bg_way(self->points[ring[1]], self->points[ring[3]]);
    u32 turn = bg_dot(odd, odd) < bg_dot(even, even),
        *corners = self->triangles + 3 * self->triangle_count;
    for (u32 corner = 0; corner < 6; corner++)
        corners[corner] = ring[(turn + corner - corner / 3) % 4];
    self->triangle_count += 2;
}

static void build_band(bg_job *job, band *self) {
    find_cells(job, self);
    if (!self->count)
        bg_job_fail(job, BG_ERROR_DATA, "the values never cross the level %g", self->call->level);
    self->cells = bg_scratch_new(job, self->count, sizeof *self->cells);
    self->points = bg_scratch_new(job, self->count, sizeof *self->points);
    self->triangles = bg_scratch_new(job, self->count, 18 * sizeof *self->triangles);
    find_cells(job, self);
    if (!bg_job_ok(job))
        return;
    for (u32 index = 0; index < self->count; index++)
        self->points[index] = point_in(self->call, self->cells[index]);
    for (u32 index = 0; index < self->count; index++)
        for (u32 axis = 0; axis < 3; axis++)
            add_quad(self, index, axis);
}

/* Makes the grid's nodes the elements, in place of the band's cells. */
static void name_by_grid(bg_job *job, const band *self, bg_terrain *terrain) {
    u32 *node_of = bg_scratch_new(job, self->call->grid.nodes, sizeof *node_of);
    if (!node_of)
        return;
    memset(node_of, 0xff, self->call->grid.nodes * sizeof *node_of);
    for (u32 index = 0; index < self->count; index++)
        node_of[self->cells[index]] = terrain->node_of[index];
    for (u32 node = 0; node < terrain->nodes; node++)
        terrain->element_of[node] = self->cells[terrain->element_of[node]];
    terrain->node_of = node_of;
    terrain->elements = self->call->grid.nodes;
    terrain->noun = "cells on the surface";
}

static void sample_level_set(bg_job *job, void *argument) {
    level_call *call = argument;
    band self = {.call = call};
    bg_terrain terrain;
    bg_job_stage(job, "domain", 0.4);
    build_band(job, &self);
    bg_mesh mesh = {bg_packed_points(self.points, self.count, 3), self.triangles,
                    self.triangle_count};
    bg_node_mesh laid = bg_lay_mesh(job, &mesh, &terrain);
    name_by_grid(job, &self, &terrain);
    bg_march_on_mesh(job, &call->request, &terrain, laid);
    if (!bg_job_ok(job))
        return;
    bg_farthest_result *result = call->request.result;
    result->points = bg_farthest_allocate(job, result->count, sizeof(bg_vector));
    for (uint64_t index = 0; result->points && index < result->count; index++)
        memcpy(result->points + 3 * index,
               self.points + find_cell(&self, (u32)result->indices[index]), sizeof(bg_vector));
}

bg_status bg_farthest_level_set(bg_context *context, const bg_grid *grid, const bg_values *values,
                                double level, const bg_farthest_options *options,
                                bg_farthest_result **result, bg_error *error) {
    level_call call = {.level = level};
    TRY(bg_farthest_open(&call.request, options, BG_TAKES_COSTS | BG_TAKES_TRIANGLES, result,
                         error));
    TRY(bg_grid_check(grid, BG_MAX_DIMENSIONS, &call.grid, error));
    TRY(bg_grid_check_values(&call.grid, values, &call.values, error));
    if (grid->dimensions != 3 || values->dimensions != 1 || !isfinite(level))
        return BG_FAIL(
            error, BG_ERROR_ARGUMENT,
            "a level set needs a grid of 3 dimensions, one column of values and a finite level");
    return bg_farthest_run(context, 0, sample_level_set, &call.request, result, error);
}
