/* Discrete Sibson interpolation, after Park et al. docs/fields.md defines it. */
#include "library/core/options.h"
#include "library/jobs/context.h"
#include "library/jobs/run.h"
#include "library/methods/sibson/strays.h"
#include "library/spatial/nearest.h"

typedef struct reconstruct_call {
    bg_points points;
    bg_values values;
    bg_lattice grid;
    bg_reconstruct_options options;
    double *field;
} reconstruct_call;

/* Gives the first row at each place the mean of the values there, and the others NaN. Returns
 * whether other rows have a value than before. */
static bool average_sites(const reconstruct_call *call, const bg_sites *sites, u32 column,
                          u32 *counts, double *means) {
    bool changed = column == 0;
    memset(counts, 0, sites->count * sizeof *counts);
    for (u32 row = 0; row < sites->count; row++) {
        double value = bg_value_at(&call->values, row, column);
        u32 first = sites->firsts[row];
        changed |=
            column && isfinite(value) != isfinite(bg_value_at(&call->values, row, column - 1));
        means[row] = NAN;
        if (first == UINT32_MAX || !isfinite(value))
            continue;
        counts[first]++;
        means[first] = counts[first] == 1
                           ? value
                           : means[first] + (value / counts[first] - means[first] / counts[first]);
    }
    return changed;
}

static uint64_t count_skipped(const reconstruct_call *call, const bg_sites *sites) {
    uint64_t skipped = 0;
    for (u32 row = 0; row < sites->count; row++) {
        double values[BG_MAX_DIMENSIONS];
        skipped += sites->firsts[row] == UINT32_MAX || !bg_point_read(&call->values, row, values);
    }
    return skipped;
}

static void blank_far_nodes(const reconstruct_call *call, const bg_sites *sites,
                            bg_node_sites nearest, u32 column) {
    double limit = call->options.max_distance / sites->unit;
    for (size_t node = 0; limit > 0 && node < sites->grid.nodes; node++)
        if (nearest.distances2[node] > limit * limit * (1 + 1e-12))
            call->field[node * call->values.dimensions + column] = NAN;
}

static void reconstruct(bg_job *job, void *argument) {
    const reconstruct_call *call = argument;
    u32 columns = call->values.dimensions;
    job->program = bg_program_sibson;
    bg_job_stage(job, "sites", 0);
    bg_sites sites = bg_sites_place(job, &call->points, &call->grid, call->options.normalize);
    u32 *counts = bg_scratch_new(job, sites.count, sizeof *counts);
    double *means = bg_scratch_new(job, sites.count, sizeof *means);
    bg_node_sites nearest = {0};
    for (u32 column = 0; column < columns && bg_job_ok(job); column++) {
        bg_job_stage(job, "nearest", (column + 0.5) / columns);
        if (average_sites(call, &sites, column, counts, means))
            bg_sites_find_nearest(job, &sites, means, &nearest);
        bg_job_stage(job, "spread", (column + 1.0) / columns);
        bg_spread_with_strays(job, &sites, nearest, means, call->field + column, columns);
        if (bg_job_ok(job))
            blank_far_nodes(call, &sites, nearest, column);
    }
    if (bg_job_ok(job))
        job->context->report.skipped = count_skipped(call, &sites);
}

bg_status bg_reconstruct(bg_context *context, const bg_points *sites, const bg_values *values,
                         const bg_grid *grid, const bg_reconstruct_options *options, double *field,
                         bg_error *error) {
    reconstruct_call call = {.field = field};
    TRY(bg_sites_check(sites, grid, field, &call.points, &call.grid, error));
    TRY(bg_points_check(values, &call.values, error));
    if (options &&
        !BG_COPY_OPTIONS(bg_reconstruct_options, normalize, &call.options, options, error))
        return BG_ERROR_ARGUMENT;
    if (values->count != sites->count || !(call.options.max_distance >= 0))
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       values->count != sites->count ? "the values need a row for each site"
                                                     : "max_distance must not be negative");
    double work = 300 * (double)sites->count +
                  (BG_COST_PER_QUERY + 1000.0 * values->dimensions) * call.grid.nodes;
    return bg_job_run(context, work, reconstruct, &call, error);
}
