/* The density of points as a field: the function that classification compares. */
#include "library/core/elementary.h"
#include "library/jobs/run.h"
#include "library/methods/sibson/sites.h"
#include "library/spatial/nearest.h"

/* A point's density comes from the distance to this neighbour, itself included. */
enum { NEIGHBOURS = 12 };
/* Bandwidths from the points at which the density has faded to 1/3000. */
enum { REACH = 4 };

typedef struct density_call {
    bg_points points;
    bg_lattice grid;
    double bandwidth, *field;
} density_call;

/* Up to a common factor. The bandwidth keeps coincident points from having an infinite one. */
static double *estimate_densities(bg_job *job, const bg_sites *sites, double bandwidth) {
    bg_points places = bg_packed_points(sites->places, sites->count, sites->grid.dimensions);
    double *densities = bg_scratch_new(job, sites->count, sizeof *densities);
    double *distances = bg_scratch_new(job, sites->count, NEIGHBOURS * sizeof *distances);
    if (bg_job_ok(job))
        bg_find_nearest(
            job, &(bg_nearest_query){places, places, .count = NEIGHBOURS, .distances = distances});
    for (u32 row = 0; row < sites->count && bg_job_ok(job); row++) {
        const double *own = distances + (size_t)row * NEIGHBOURS;
        int rank = NEIGHBOURS - 1;
        while (rank && isinf(own[rank]))
            rank--;
        double least =
            bandwidth *
            fmin(bg_pow((double)NEIGHBOURS / (double)sites->count, 1.0 / places.dimensions), 1);
        densities[row] = sites->firsts[row] == row
                             ? bg_pow(least / bg_hypot(own[rank], least), places.dimensions)
                             : NAN;
    }
    bg_scratch_free(job, distances);
    return densities;
}

/* Sibson's interpolant keeps its last value for ever beyond the data, and a density must not. */
static void fade_and_normalize(bg_job *job, const density_call *call, const double *distances2) {
    double nearest2 = INFINITY, total = 0;
    for (u32 node = 0; node < call->grid.nodes; node++)
        nearest2 = MIN(nearest2, distances2[node]);
    for (u32 node = 0; node < call->grid.nodes; node++)
        total += call->field[node] *=
            bg_exp((nearest2 - distances2[node]) / (2 * call->bandwidth * call->bandwidth));
    if (!(total > 0))
        bg_job_fail(job, BG_ERROR_DATA,
                    "the points are too far from the grid to have a density on it");
    for (u32 node = 0; node < call->grid.nodes; node++)
        call->field[node] /= total;
}

/* Where the density has faded away, a node keeps its value to itself. Those nodes' balls would take
 * nearly all of the time. */
static bg_node_sites without_far_balls(bg_job *job, const density_call *call,
                                       bg_node_sites nearest) {
    double *radii2 = bg_scratch_new(job, call->grid.nodes, sizeof *radii2);
    for (u32 node = 0; radii2 && node < call->grid.nodes; node++)
        radii2[node] = nearest.distances2[node] < bg_square(REACH * call->bandwidth)
                           ? nearest.distances2[node]
                           : 0;
    return (bg_node_sites){nearest.rows, radii2};
}

static void find_density(bg_job *job, void *argument) {
    const density_call *call = argument;
    bg_node_sites nearest = {0};
    job->program = bg_program_sibson;
    bg_job_stage(job, "sites", 0.2);
    bg_sites sites = bg_sites_place(job, &call->points, &call->grid, true);
    double *densities = estimate_densities(job, &sites, call->bandwidth);
    bg_job_stage(job, "nearest", 0.5);
    bg_sites_find_nearest(job, &sites, densities, &nearest);
    bg_job_stage(job, "spread", 1);
    bg_spread_values(job, &sites.grid, without_far_balls(job, call, nearest), densities,
                     call->field, 1);
    if (bg_job_ok(job))
        fade_and_normalize(job, call, nearest.distances2);
}

bg_status bg_density_field(bg_context *context, const bg_points *points, const bg_grid *grid,
                           double bandwidth, double *field, bg_error *error) {
    density_call call = {.bandwidth = bandwidth, .field = field};
    TRY(bg_sites_check(points, grid, field, &call.points, &call.grid, error));
    if (!(bandwidth >= 1e-9 && bandwidth <= 1e9))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the bandwidth is 1e-9 to 1e9, not %g", bandwidth);
    double work = 3 * BG_COST_PER_QUERY * ((double)points->count + call.grid.nodes);
    return bg_job_run(context, work, find_density, &call, error);
}
