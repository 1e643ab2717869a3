#include "library/methods/sibson/sites.h"

#include "library/core/parallel.h"
#include "library/spatial/coincident.h"
#include "library/spatial/nearest.h"

#include <float.h>

enum { STRETCH_NODES = 1 << 19, NODES_PER_BLOCK = 1 << 14 };

/* A site that is on a node but for rounding is put on it. That is within the first of these shares
 * of a step on every axis, or within the rounding of a float up to the second. */
static const double ON_NODE = 1e-5, ON_NODE_AS_FLOAT = 1e-3;

bg_status bg_sites_check(const bg_points *points, const bg_grid *grid, const double *field,
                         bg_points *checked, bg_lattice *lattice, bg_error *error) {
    TRY(bg_points_check(points, checked, error));
    TRY(bg_grid_check(grid, BG_MAX_FIELD_DIMENSIONS, lattice, error));
    if (points->dimensions != grid->dimensions)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the points have %u dimensions, and the grid %u",
                       points->dimensions, grid->dimensions);
    return field ? BG_OK : BG_FAIL(error, BG_ERROR_ARGUMENT, "field is NULL");
}

static void place_site(const bg_lattice *from, const bg_lattice *to, const double *units,
                       double *point) {
    double nodes[BG_MAX_DIMENSIONS];
    bool is_on_node = from->nodes > 0;
    for (uint32_t axis = 0; axis < from->dimensions; axis++) {
        double step = from->steps[axis], offset = point[axis] - from->low[axis];
        double magnitude = fmax(fabs(point[axis]), fabs(from->low[axis]));
        bool is_float = magnitude < FLT_MAX && (float)point[axis] == point[axis];
        double rounding = is_float ? fmin(2 * FLT_EPSILON * magnitude, ON_NODE_AS_FLOAT * step) : 0;
        nodes[axis] = step > 0 ? round(offset / step) : 0;
        is_on_node &= fabs(offset - nodes[axis] * step) <= fmax(ON_NODE * step, rounding);
        point[axis] = offset / units[axis];
    }
    for (uint32_t axis = 0; is_on_node && axis < from->dimensions; axis++)
        point[axis] = nodes[axis] * to->steps[axis];
}

bg_sites bg_sites_place(bg_job *job, const bg_points *points, const bg_lattice *grid,
                        bool normalize) {
    uint32_t dimensions = grid->dimensions;
    bg_check_row_count(job, points->count);
    bg_sites sites = {*grid,
                      1,
                      {0},
                      points->count,
                      bg_scratch_new(job, points->count, dimensions * sizeof(double)),
                      bg_scratch_new(job, points->count, sizeof(u32))};
    double *units = sites.units, longest = 0;
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        units[axis] = grid->steps[axis] * (grid->shape[axis] - 1);
        longest = MAX(longest, units[axis]); /* with fmax, GCC 12 for ARM64 crashes here */
    }
    /* A power of two keeps ties between distances. */
    sites.unit = normalize || longest == 0 ? 1 : ldexp(1, ilogb(longest));
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        units[axis] = normalize && units[axis] > 0 ? units[axis] : sites.unit;
        sites.grid.low[axis] = 0;
        sites.grid.steps[axis] /= units[axis];
    }
    for (uint64_t row = 0; row < points->count && bg_job_ok(job); row++)
        if (bg_point_read(points, row, sites.places + row * dimensions))
            place_site(grid, &sites.grid, units, sites.places + row * dimensions);
    bg_points placed = bg_packed_points(sites.places, sites.count, dimensions);
    bg_find_coincident(job, &placed, sites.firsts);
    return sites;
}

typedef struct stretch {
    const bg_sites *sites;
    bg_node_sites *nearest;
    u32 first;
    double *places;
    int64_t *rows;
} stretch;

static void place_nodes(void *shared, uint64_t first, uint64_t end) {
    const stretch *self = shared;
    const bg_lattice *grid = &self->sites->grid;
    u32 indices[BG_MAX_DIMENSIONS] = {0};
    for (uint32_t axis = 0; axis < grid->dimensions; axis++)
        indices[axis] = bg_grid_index(grid, self->first + (u32)first, axis);
    for (uint64_t index = first; index < end; index++) {
        for (uint32_t axis = 0; axis < grid->dimensions; axis++)
            self->places[index * grid->dimensions + axis] =
                grid->low[axis] + indices[axis] * grid->steps[axis];
        for (uint32_t axis = grid->dimensions; axis-- > 0 && ++indices[axis] == grid->shape[axis];)
            indices[axis] = 0;
    }
}

/* The search works in floats, which would blur the edge of a ball. */
static void measure_nodes(void *shared, uint64_t first, uint64_t end) {
    const stretch *self = shared;
    uint32_t dimensions = self->sites->grid.dimensions;
    for (uint64_t index = first; index < end; index++) {
        const double *site = self->sites->places + self->rows[index] * dimensions,
                     *node = self->places + index * dimensions;
        double sum = 0;
        for (uint32_t axis = 0; axis < dimensions; axis++)
            sum += (site[axis] - node[axis]) * (site[axis] - node[axis]);
        self->nearest->rows[self->first + index] = (u32)self->rows[index];
        self->nearest->distances2[self->first + index] = sum;
    }
}

bg_points bg_sites_with_values(bg_job *job, const bg_sites *sites, const double *values) {
    uint32_t dimensions = sites->grid.dimensions;
    double *places = bg_scratch_new(job, sites->count, dimensions * sizeof *places);
    for (uint64_t index = 0; places && index < sites->count * dimensions; index++)
        places[index] = isnan(values[index / dimensions]) ? NAN : sites->places[index];
    return bg_packed_points(places, places ? sites->count : 0, dimensions);
}

static bg_point_tree build_tree(bg_job *job, const bg_sites *sites, const double *values) {
    uint32_t dimensions = sites->grid.dimensions;
    /* Not being floats, the far corners make the frame hold any node. */
    double corners[2 * BG_MAX_DIMENSIONS];
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        corners[axis] = fmin(sites->grid.low[axis], 0) - 0.1;
        corners[dimensions + axis] =
            fmax(bg_grid_place(&sites->grid, sites->grid.nodes - 1, axis), 2) + 0.1;
    }
    bg_points present = bg_sites_with_values(job, sites, values),
              extent = bg_packed_points(corners, 2, dimensions);
    bg_framed source;
    bg_framed_open(job, &present, 0, &source);
    if (!source.usable)
        bg_job_fail(job, BG_ERROR_DATA, "no site has both its coordinates and a value");
    bg_float_frame frame = bg_fit_float_frame(job, &source, &extent);
    return bg_site_tree_build(job, &source, &frame);
}

void bg_sites_find_nearest(bg_job *job, const bg_sites *sites, const double *values,
                           bg_node_sites *nearest) {
    u32 nodes = sites->grid.nodes, width = MIN(nodes, STRETCH_NODES),
        dimensions = sites->grid.dimensions;
    if (!nearest->rows)
        *nearest = (bg_node_sites){bg_scratch_new(job, nodes, sizeof(u32)),
                                   bg_scratch_new(job, nodes, sizeof(double))};
    uint64_t scope = bg_scope_open(job);
    bg_point_tree tree = build_tree(job, sites, values);
    stretch self = {sites, nearest, 0, bg_scratch_new(job, width, dimensions * sizeof(double)),
                    bg_scratch_new(job, width, sizeof(int64_t))};
    for (; self.first < nodes && bg_job_ok(job); self.first += width) {
        u32 count = MIN(width, nodes - self.first);
        bg_parallel_for(job->threads, count, NODES_PER_BLOCK, place_nodes, &self);
        job->muted++;
        bg_site_tree_search(
            job, &tree,
            &(bg_nearest_query){.queries = bg_packed_points(self.places, count, dimensions),
                                .count = 1,
                                .rows = self.rows});
        job->muted--;
        if (bg_job_ok(job))
            bg_parallel_for(job->threads, count, NODES_PER_BLOCK, measure_nodes, &self);
        bg_job_progress(job, (double)self.first / nodes);
    }
    bg_scope_close(job, scope);
}
